using System.Text.RegularExpressions;
using BidOrleans.Gateway;
using BidOrleans.Messages;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace BidOrleans.Tests.Cluster;

/// <summary>The metrics as Prometheus and an OpenTelemetry collector take them.</summary>
public sealed partial class MetricsTests
{
    private static readonly string Alerts = Path.Combine(Machine.Repository, "silo", "alerts.yml");

    [Fact]
    public async Task A_corrected_price_lowers_no_counter_and_is_deducted()
    {
        await using var server = await TestServer.StartAsync();
        var campaign = await server.Client.NewCampaignAsync();
        var secondPrice = new Exchanges.Shading(campaign) { Request = "'at':2,", Bid = "" };
        var bill = (string)Exchanges.Shading.BidOf(await secondPrice.SendAsync(server.Api))["burl"]!;
        await server.Api.GetAsync(bill);

        await server.Api.GetAsync(bill.Replace("${AUCTION_PRICE}", "7.5"));

        Assert.Equal(0.0075, (await server.Client.GetCampaignAsync(campaign)).Spend, 1e-9);
        Assert.Equal(0.01, await server.Api.MetricAsync("bidorleans_spend_total"), 1e-9);
        Assert.Equal(0.0025, await server.Api.MetricAsync("bidorleans_spend_deducted_total"), 1e-9);
        Assert.Equal(0.0025, await server.Api.MetricAsync("bidorleans_surplus_total"), 1e-9);
    }

    [Fact]
    public async Task A_win_at_a_loss_is_deducted_from_the_surplus()
    {
        await using var server = await TestServer.StartAsync();
        var campaign = await server.Client.NewCampaignAsync();
        var bids = await server.Client.BidSameAsync(campaign, count: 1, value: 10);

        await server.Client.ReportManyAsync(campaign, [new(bids[0].Ticket!, Won: true) { Bid = 11 }]);

        Assert.Equal(0, await server.Api.MetricAsync("bidorleans_surplus_total"));
        Assert.Equal(1, await server.Api.MetricAsync("bidorleans_surplus_deducted_total"), 1e-9);
    }

    [SkippableFact]
    public async Task The_alerts_fire_on_lasting_faults_and_on_nothing_else()
    {
        var promtool = Machine.Program("promtool");

        (await new Tool(promtool, ["check", "rules", Alerts]).EndAsync()).Succeeded();
        (await new Tool(promtool, ["test", "rules", Machine.DataFile("alert-cases.yml")]).EndAsync()).Succeeded();
    }

    [SkippableFact]
    public async Task A_silo_shows_every_metric_and_label_that_the_alerts_read_in_a_form_that_promtool_passes()
    {
        var promtool = Machine.Program("promtool");
        await using var server = await TestServer.StartAsync();
        await server.Client.TeachAsync(await server.Client.NewCampaignAsync(), 100);
        RecordOneOfEach(server.Services);

        var ours = (await server.Api.GetAsync("/metrics"))
            .Text.Split('\n')
            .Where(line => line.Contains("bidorleans_"))
            .ToList();

        var selectors = Selector().Matches(await File.ReadAllTextAsync(Alerts));
        Assert.NotEmpty(selectors);
        foreach (var groups in selectors.Select(selector => selector.Groups))
        {
            var samples = ours.FindAll(line => line.StartsWith($"{groups["name"]}{{", StringComparison.Ordinal));
            Assert.True(samples.Count > 0, $"There is no {groups["name"]}.");
            foreach (var value in groups["values"].Value.Split('|', StringSplitOptions.RemoveEmptyEntries))
                Assert.Contains(samples, sample => sample.Contains($"{groups["label"]}=\"{value}\""));
        }

        var page = System.Text.Encoding.UTF8.GetBytes(string.Join('\n', ours) + "\n");
        (await new Tool(promtool, ["check", "metrics"]).EndAsync(page)).Succeeded();
    }

    /// <summary>The paths are by the standard's page "OpenTelemetry Protocol Exporter".</summary>
    [SkippableTheory]
    [InlineData("OTEL_EXPORTER_OTLP_", "/base/v1/metrics")]
    [InlineData("OTEL_EXPORTER_OTLP_METRICS_", "/base")]
    public async Task Metrics_go_over_otlp_as_the_standard_variables_say(string prefix, string path)
    {
        Machine.NeedTime();
        var exports = await ExportsOfAsync(
            prefix,
            "OTEL_RESOURCE_ATTRIBUTES",
            "service.name=own-name,service.instance.id=own-instance"
        );

        var export = exports[^1];
        Assert.Equal((path, "buying"), (export.Path, export.Team));
        Assert.Contains("bidorleans.silo.bids", export.Body);
        Assert.Contains("own-name", export.Body);
        Assert.Contains("own-instance", export.Body);
    }

    [SkippableTheory]
    [InlineData("OTEL_METRICS_EXPORTER", "none")]
    [InlineData("OTEL_SDK_DISABLED", "true")]
    public async Task A_silo_serves_and_sends_nothing_where_a_standard_variable_turns_that_off(
        string name,
        string value
    ) => Assert.Empty(await ExportsOfAsync("OTEL_EXPORTER_OTLP_", name, value));

    /// <summary>A silo starts with no warning, makes a bid and stops, which sends what it has not yet sent.</summary>
    private static async Task<List<Export>> ExportsOfAsync(string prefix, string variable, string value)
    {
        var exports = new List<Export>();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var collector = builder.Build();
        collector.Run(
            async (HttpContext context) =>
            {
                using var body = new StreamReader(context.Request.Body);
                exports.Add(new(context.Request.Path, context.Request.Headers["team"], await body.ReadToEndAsync()));
            }
        );
        await collector.StartAsync();
        using var scratch = new Scratch();
        var settings = new Dictionary<string, string>
        {
            [$"{prefix}ENDPOINT"] = $"{collector.Urls.Single()}/base",
            [$"{prefix}PROTOCOL"] = "http/protobuf",
            [$"{prefix}HEADERS"] = "team=buying",
            [variable] = value,
            ["no_proxy"] = "127.0.0.1",
        };
        using var silo = new Tool("bidorleans-silo", Tool.SiloFlags(scratch.Folder, out var url), settings);
        using var api = new Api(url);
        await silo.ReadyAsync(api);
        await api.PutAsync("/v1/campaigns/a");
        Assert.Equal(200, (await api.PostAsync("/v1/campaigns/a/bids", new { value = 1 })).Status);
        Assert.Contains("\"LogLevel\":\"Information\"", silo.Output);
        Assert.DoesNotMatch("\"LogLevel\":\"(Warning|Error)\"", silo.Output);

        await silo.SignalAsync("TERM");
        (await silo.EndAsync()).Succeeded();
        return exports;
    }

    /// <summary>A series shows only once it has a value.</summary>
    private static void RecordOneOfEach(IServiceProvider services)
    {
        var gateway = services.GetRequiredService<GatewayMetrics>();
        gateway.Answered(new() { Fallback = true });
        gateway.Answered(new() { Reason = NoBid.Unavailable });
        gateway.Answered(new() { Reason = NoBid.BudgetUnavailable });
        gateway.Took(TimeSpan.Zero);
        gateway.Reported([new(), new()], [Disposition.Accepted, Disposition.TestAuction]);
        Array.ForEach([429, 500, 503], gateway.Refused);

        var silo = services.GetRequiredService<SiloMetrics>();
        silo.UnrecordedBids.Add(1);
        foreach (var code in WarningCodes.All)
            silo.Warnings.Add(1, new KeyValuePair<string, object?>("code", code));
    }

    [GeneratedRegex("""(?<name>bidorleans_\w+)(\{(?<label>\w+)[=!~]+"(?<values>[^"]+)"\})?""")]
    private static partial Regex Selector();

    private sealed record Export(string Path, string? Team, string Body);
}
