using System.Security.Cryptography;
using System.Text;

namespace BidOrleans.Tests.Cli;

public sealed class ImportTests(TestServer server) : IClassFixture<TestServer>, IDisposable
{
    private static readonly BuyerLog Log = BuyerLog.Of("display", 1000);

    private readonly Scratch scratch = new();

    [Fact]
    public async Task A_leak_is_left_out_and_the_same_rows_count_once_whatever_is_ignored()
    {
        var id = await server.Client.NewCampaignAsync();
        var path = scratch.Write(
            "log.csv",
            Log.ToCsv(extra: ("paid", row => row.Past!.Value.Won ? row.Past.Value.Bid : null))
        );

        Assert.Equal(1000, (int)(await ImportAsync(id, path, "--dry-run")).Json["accepted"]!);
        Assert.Equal(0, (await server.Client.GetCampaignAsync(id)).Outcomes);
        (await ImportAsync(id, path)).Succeeded();
        var again = await ImportAsync(id, path, "--ignore", "site", "--ignore", "min_to_win");

        var status = await server.Client.CatchUpAsync(id);
        Assert.Equal((1000, 1000), (status.Outcomes, (int)again.Json["duplicates"]!));
        Assert.Contains(status.Features, feature => feature.Name == "site");
        Assert.DoesNotContain(status.Features, feature => feature.Name == "paid");
    }

    [Fact]
    public async Task Rows_count_once_though_an_ignored_column_mends_a_bad_one_or_a_time_is_spelt_anew()
    {
        const string Csv =
            "ts,value,bid,won,min_to_win\n2030-06-01T00:00:00Z,3,2,1,err\n2030-06-01T00:00:01Z,3,1,0,2\n";
        var id = await server.Client.NewCampaignAsync();
        var respelt = Csv.Replace("01T00", "01 00").Replace("Z,", "+00:00,");

        (await ImportAsync(id, scratch.Write("a.csv", Csv), "--time-column", "ts", "--skip-bad-rows")).Succeeded();
        (
            await ImportAsync(id, scratch.Write("b.csv", respelt), "--ignore", "ts", "--ignore", "min_to_win")
        ).Succeeded();

        Assert.Equal(2, (await server.Client.GetCampaignAsync(id)).Outcomes);
    }

    [Fact]
    public async Task Files_that_overlap_count_each_auction_once_and_the_repeats_are_told()
    {
        var id = await server.Client.NewCampaignAsync();
        string Write(int from, int to, string suffix = "") =>
            scratch.Write(
                $"{from}-{to}.csv",
                "auction_id,value,bid,won\n"
                    + string.Concat(Enumerable.Range(from, to - from).Select(i => $"{i}{suffix},3,2,{i % 2}\n"))
            );

        (await ImportAsync(id, Write(0, 6000))).Succeeded();
        var second = (await ImportAsync(id, Write(1000, 8000, suffix: ".0"))).Json;
        var third = await Tool.RunAsync(
            "campaign",
            "import",
            id,
            Write(7000, 9000),
            Write(8500, 10_000),
            "--url",
            server.Api.Url
        );

        var status = await server.Client.GetCampaignAsync(id);
        Assert.Equal(
            (2000, 5000, 5000),
            ((int)second["accepted"]!, (int)second["duplicates"]!, (int)second["repeats"]!)
        );
        Assert.Contains("1,000 repeat auctions", third.Succeeded().Output, StringComparison.Ordinal);
        Assert.Equal((10_000, 10_000.0), (status.Outcomes, status.Spend));
    }

    [Fact]
    public async Task A_split_is_stopped_if_one_campaign_would_get_wins_only()
    {
        var rows = Enumerable.Range(0, 60).Select(i => i < 25 ? "3,2,1,a\n" : $"3,1,{i % 2},b\n");
        var path = scratch.Write("log.csv", $"value,bid,won,line\n{string.Concat(rows)}");

        (await ImportAsync("part", path, "--split-by", "line", "--create")).AssertRefused(2, "'part-a' has wins only");
    }

    [Fact]
    public async Task A_log_that_would_poison_the_campaign_is_stopped_unless_it_is_forced()
    {
        var id = await server.Client.NewCampaignAsync();
        var inMicros = new BuyerLog(
            Log.Auctions.With((row, _) => row with { Past = (1e6 * row.Past!.Value.Bid, row.Past.Value.Won) })
        );
        var winsOnly = scratch.Write(
            "wins.csv",
            new BuyerLog(Log.Auctions with { Rows = Log.Rows.FindAll(row => row.Past!.Value.Won) }).ToCsv()
        );

        (await ImportAsync(id, scratch.Write("micros.csv", inMicros.ToCsv(_ => false)))).AssertRefused(
            2,
            "different units",
            "--force"
        );
        (await ImportAsync(id, winsOnly)).AssertRefused(2, "wins only");
        Assert.Equal(0, (await server.Client.GetCampaignAsync(id)).Outcomes);

        (await ImportAsync(id, winsOnly, "--force")).Succeeded();
        (await ImportAsync(id, scratch.Write("log.csv", Log.ToCsv()), "--cpm")).AssertRefused(2, "has cost campaign");
    }

    [Fact]
    public async Task A_log_is_split_by_a_column_and_a_folder_that_has_grown_adds_only_its_new_file()
    {
        scratch.Write("monday.csv", "value,bid,won,line\n3,2,1,7\n3,1,0,8\n3,1.5,0,7\n");
        (await ImportAsync("line{}", scratch.Folder, "--split-by", "line")).AssertRefused(
            2,
            "no campaign 'line7'",
            "--create"
        );
        (await ImportAsync("line{}", scratch.Folder, "--split-by", "line", "--create")).Succeeded();

        scratch.Write("tuesday.csv", "value,bid,won,line\n4,2,1,8\n");
        var second = (await ImportAsync("line{}", scratch.Folder, "--split-by", "line")).Json;

        Assert.Equal((1, 3), ((int)second["accepted"]!, (int)second["duplicates"]!));
        Assert.Equal(2, (await server.Client.GetCampaignAsync("line7")).Outcomes);
        Assert.Equal(2, (await server.Client.GetCampaignAsync("line8")).Outcomes);
    }

    [Fact]
    public async Task A_file_that_was_imported_under_format_1_is_not_counted_again()
    {
        var id = await server.Client.NewCampaignAsync();
        var importId = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes("3 0 NaN (2, True) a\n")));
        var rows = new[]
        {
            new
            {
                value = 3,
                bid = 2,
                won = true,
            },
        };
        await server.Api.PostAsync($"/v1/campaigns/{id}/import", new { importId, rows });

        var again = await ImportAsync(id, scratch.Write("log.csv", "value,bid,won,site\n3,2,1,a\n"));

        Assert.Equal(1, (int)again.Json["duplicates"]!);
    }

    [Fact]
    public async Task An_export_replaces_only_an_export_unless_it_is_forced()
    {
        string[] export =
        [
            "campaign",
            "export",
            await server.Client.NewCampaignAsync(),
            scratch.Write("log.csv", "mine"),
            "--url",
            server.Api.Url,
        ];

        (await Tool.RunAsync(export)).AssertRefused(2, "not an export", "--force");
        Assert.Equal("mine", File.ReadAllText(scratch["log.csv"]));
        (await Tool.RunAsync([.. export, "--force"])).Succeeded();
        (await Tool.RunAsync(export)).Succeeded();
    }

    public void Dispose() => scratch.Dispose();

    private Task<Ended> ImportAsync(params string[] args) =>
        Tool.RunAsync(["campaign", "import", .. args, "--json", "--url", server.Api.Url]);
}
