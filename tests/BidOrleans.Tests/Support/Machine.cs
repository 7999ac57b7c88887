using System.IO.Compression;

namespace BidOrleans.Tests.Support;

/// <summary>
/// What the tests need from outside. A test whose need is not met is skipped with the reason, and in CI it fails.
/// </summary>
internal static class Machine
{
    private const string NoPostgres = "Needs PostgreSQL: run the tests under .ci/with-postgres.";

    public static string Repository { get; } =
        Ancestors(AppContext.BaseDirectory).First(folder => File.Exists(Path.Combine(folder, "BidOrleans.sln")));

    public static string Azurite =>
        Need(
            Environment.GetEnvironmentVariable("BIDORLEANS_TEST_AZURITE"),
            "Needs Azurite: run the tests under .ci/with-azurite."
        );

    public static string Postgres => Need(Environment.GetEnvironmentVariable("BIDORLEANS_TEST_POSTGRES"), NoPostgres);

    /// <summary>Where a test may keep a PostgreSQL server of its own.</summary>
    public static string PostgresFolder =>
        Need(Environment.GetEnvironmentVariable("BIDORLEANS_TEST_POSTGRES_FOLDER"), NoPostgres);

    public static string PythonWithGrpc =>
        Need(
            Environment.GetEnvironmentVariable("BIDORLEANS_TEST_PYTHON"),
            "Needs a Python that has grpcio and protobuf, named in BIDORLEANS_TEST_PYTHON."
        );

    public static string Chromium =>
        Need(
            Environment.GetEnvironmentVariable("BIDORLEANS_TEST_CHROMIUM")
                ?? OnPath("chromium")
                ?? OnPath("google-chrome"),
            "Needs Chromium, on the PATH or in BIDORLEANS_TEST_CHROMIUM."
        );

    /// <summary>
    /// For tests that play whole days or many markets, or wait long, and would double the time of a plain run.
    /// </summary>
    public static void NeedTime() =>
        Skip.If(Environment.GetEnvironmentVariable("CI") != "true", "Takes long: set CI=true, as .ci/run does.");

    public static string DataFile(string name) => Path.Combine(Repository, "tests", "BidOrleans.Tests", "Data", name);

    /// <summary>One file of an archive among the tests' data.</summary>
    public static byte[] Unpack(string archiveName, string entry)
    {
        using var archive = ZipFile.OpenRead(DataFile(archiveName));
        using var bytes = new MemoryStream();
        archive.GetEntry(entry)!.Open().CopyTo(bytes);
        return bytes.ToArray();
    }

    public static string Program(string name) => Need(OnPath(name), $"Needs {name} on the PATH.");

    private static string Need(string? found, string reason)
    {
        Assert.False(found is null && Environment.GetEnvironmentVariable("CI") == "true", reason);
        Skip.If(found is null, reason);
        return found;
    }

    private static string? OnPath(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);

    private static IEnumerable<string> Ancestors(string? folder)
    {
        for (; folder is not null; folder = Path.GetDirectoryName(folder))
            yield return folder;
    }
}
