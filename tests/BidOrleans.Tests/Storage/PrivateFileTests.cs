using System.Runtime.Versioning;
using BidOrleans.Cli;
using BidOrleans.Storage.Embedded;

namespace BidOrleans.Tests.Storage;

/// <summary>Who can read what the programs write. Modes are in octal, as ls and chmod know them.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class PrivateFileTests : IDisposable
{
    private readonly Scratch scratch;
    private readonly string data;

    public PrivateFileTests()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs Unix file modes.");
        scratch = new();
        data = scratch["data"];
    }

    [SkippableTheory]
    [InlineData(null)]
    [InlineData("755")]
    [InlineData("777")]
    public async Task A_new_store_is_for_its_owner_alone_even_in_a_folder_that_was_there(string? mode)
    {
        if (mode is not null)
            MakeFolder(mode);

        await using var server = await TestServer.StartAsync($"Data={data}", "Keys:a:Key=bidder-0123456789abcdef");
        await server.Client.NewCampaignAsync();

        Assert.Equal("700", ModeOf(data));
        Assert.Equal(
            ["bidorleans.db", "bidorleans.db-shm", "bidorleans.db-wal", "cluster-secret", "reserve", "silo.lock"],
            Directory.GetFiles(data).Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
        Assert.All(Directory.GetFiles(data), file => Assert.Equal("600", ModeOf(file)));
    }

    [SkippableFact]
    public async Task A_store_and_its_backup_that_everyone_could_read_are_narrowed_and_keep_their_campaigns()
    {
        MakeFolder("755");
        await using (var old = await TestServer.StartAsync($"Data={scratch["old"]}"))
        {
            await old.Client.PutCampaignAsync("kept");
            using (var session = new SqliteSession(Path.Combine(scratch["old"], SqliteDatabase.FileName)))
                session.Execute($"VACUUM INTO '{Path.Combine(data, "copy.db")}'");

            // As a crash leaves it, with -wal and -shm.
            await ShellAsync("cp old/* data && chmod 644 data/*");
        }

        await using var server = await TestServer.StartAsync($"Data={data}");

        Assert.Equal("kept", (await server.Client.GetCampaignAsync("kept")).Id);
        Assert.Equal("700", ModeOf(data));
        Assert.Equal(Enumerable.Repeat("600", 6), Directory.GetFiles(data).Select(ModeOf));
    }

    [SkippableTheory]
    [InlineData("755", "echo text > data/notes.txt && chmod 644 data/notes.txt")]
    [InlineData("755", "mkdir data/src")]
    [InlineData("1777", "true")]
    [InlineData("2775", "true")]
    [InlineData("775", "chown 54321:54321 data")]
    public async Task A_folder_that_is_shared_keeps_its_mode_and_the_stores_files_are_private(string mode, string setUp)
    {
        Skip.If(setUp.StartsWith("chown", StringComparison.Ordinal) && !Environment.IsPrivilegedProcess, "Needs root.");
        MakeFolder(mode);
        await ShellAsync(setUp);
        var others = Directory.GetFileSystemEntries(data).ToDictionary(path => path, ModeOf);

        using var database = new SqliteDatabase(data);
        database.Open();

        Assert.Equal(mode, ModeOf(data));
        Assert.All(Directory.GetFileSystemEntries(data), path =>
            Assert.Equal(others.GetValueOrDefault(path, "600"), ModeOf(path))
        );
    }

    [SkippableFact]
    public async Task An_export_is_for_its_owner_alone_whether_it_is_new_replaces_a_file_or_is_redirected()
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.PutCampaignAsync("a");
        var program = Path.Combine(AppContext.BaseDirectory, "bidorleans.dll");
        var export = $"dotnet '{program}' campaign export a --url {server.Api.Url}";

        await ShellAsync(
            $"umask 000 && echo old > replaced && {export} new.gz && {export} replaced --force && {export} > redirected"
        );

        Assert.Equal(["600", "600", "600"], Directory.GetFiles(scratch.Folder).Select(ModeOf));
        Assert.Equal(File.ReadLines(scratch["replaced"]).Count(), File.ReadLines(scratch["redirected"]).Count());
    }

    [SkippableFact]
    public void An_output_is_private_while_it_is_staged()
    {
        using var output = OutputFile.Stage("--bids", scratch["bids.csv"]);

        Assert.Equal("600", ModeOf(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    public void Dispose() => scratch.Dispose();

    private static string ModeOf(string path) => Convert.ToString((int)File.GetUnixFileMode(path), 8);

    private void MakeFolder(string mode) =>
        File.SetUnixFileMode(Directory.CreateDirectory(data).FullName, (UnixFileMode)Convert.ToInt32(mode, 8));

    private async Task ShellAsync(string command) =>
        (await new Tool(Machine.Program("sh"), ["-c", command], folder: scratch.Folder).EndAsync()).Succeeded();
}
