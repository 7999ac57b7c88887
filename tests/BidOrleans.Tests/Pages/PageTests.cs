using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using BidOrleans.Cli.Replays;
using PuppeteerSharp;

namespace BidOrleans.Tests.Pages;

/// <summary>
/// The report and the dashboard in a real browser. BIDORLEANS_SCREENSHOTS names a folder to keep pictures in.
/// </summary>
public sealed partial class PageTests : IAsyncLifetime, IDisposable
{
    private const string Markup = "</script><img src=x onerror=alert(1)>";

    // A chart counts only if something was painted on it.
    private const string PaintedCharts =
        "[...document.querySelectorAll('canvas')].filter(c => c.width && c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some(v => v)).length";

    private readonly Scratch scratch = new();
    private readonly ConcurrentBag<string> complaints = [];
    private readonly ConcurrentBag<string> requests = [];
    private IBrowser? browser;

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => browser?.CloseAsync() ?? Task.CompletedTask;

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public async Task The_report_stands_alone_and_shows_markup_as_text()
    {
        var page = await OpenAsync();
        var rows = Auctions
            .Of("display", 3000)
            .Rows.Select(row =>
                FormattableString.Invariant(
                    $"{row.Value},{row.MinToWin},<b>{row.Cells.Single(cell => cell.Column == 0).Category}</b>"
                )
            );
        (
            await Tool.RunAsync(
                "replay",
                scratch.Write("a&b.csv", $"value,min_to_win,{Markup}\n{string.Join('\n', rows)}"),
                "--direct",
                "--report",
                scratch["report.html"]
            )
        ).Succeeded();

        await page.GoToAsync(new Uri(scratch["report.html"]).AbsoluteUri);

        var text = await TextAsync(page);
        Assert.All(
            (string[])
                [
                    "a&b.csv",
                    "Against no shading",
                    "Against the best fixed factor",
                    $"{Markup} = <b>site",
                    "Segments that lost most",
                    "Competitors would not have reacted",
                ],
            piece => Assert.Contains(piece, text)
        );
        await page.WaitForExpressionAsync($"{PaintedCharts} === 2");
        Assert.Empty(await page.QuerySelectorAllAsync("img, b"));
        Assert.Single(requests);
        await AssertFitsAsync(page, "report");
    }

    [SkippableFact]
    public async Task A_simulations_report_draws_regret_too()
    {
        var page = await OpenAsync();
        (
            await Tool.RunAsync(
                "simulate",
                "--auctions",
                "4000",
                "--direct",
                "--policy",
                "auto",
                "--policy",
                "log-concave",
                "--policy",
                "meow",
                "--report",
                scratch["report.html"]
            )
        ).Succeeded();

        await page.GoToAsync(new Uri(scratch["report.html"]).AbsoluteUri);

        await page.WaitForExpressionAsync($"{PaintedCharts} === 3");
        Assert.Contains(
            "meow",
            await page.EvaluateExpressionAsync<string>("document.querySelector('#regret').innerText")
        );
        await AssertFitsAsync(page, "simulation");
    }

    [SkippableFact]
    public async Task The_dashboard_obeys_the_keys_and_draws_a_campaign_and_a_what_if()
    {
        const string Key = "viewer-0123456789abcdef";
        var page = await OpenAsync();
        await using var server = await TestServer.StartAsync($"Keys:a:Key={Key}", "Keys:a:Campaigns=seen,unlucky");
        await Task.WhenAll(((string[])["seen", "unlucky", "hidden"]).Select(id => server.Client.PutCampaignAsync(id)));
        for (var round = 0; round < 5; round++)
            await server.Client.TeachAsync("seen", 400);
        await server.Client.ReportAllAsync("unlucky", await server.Client.BidSameAsync("unlucky", 1100), won: false);

        var response = await page.GoToAsync(server.Api.Url);
        await SignInAsync(page, "wrong");
        await WaitForTextAsync(page, "not accepted");
        await SignInAsync(page, Key);
        await WaitForTextAsync(page, "Has 1 warning: no-wins");

        Assert.DoesNotContain("hidden", await TextAsync(page));
        Assert.Matches("^default-src 'none'(?!.*unsafe)", response.Headers["content-security-policy"]);
        await AssertFitsAsync(page, "campaigns");

        await page.EvaluateExpressionAsync("location.hash = 'unlucky'");
        await WaitForTextAsync(page, "No win has been heard among");
        await WaitForTextAsync(page, "silence frees no money");
        await page.EvaluateExpressionAsync("location.hash = 'seen'");
        await WaitForTextAsync(page, "2,000");
        await page.TypeAsync("#value", "0.9");
        await page.TypeAsync("#features", "<img src>");
        await page.EvaluateExpressionAsync("document.querySelector('#what-if button').click()");
        await WaitForTextAsync(page, "not \"<img src>\"");
        await page.TypeAsync("#features", $"={Markup}\nx1=0.1");
        await page.EvaluateExpressionAsync("document.querySelector('#what-if button').click()");
        await WaitForTextAsync(page, "chance of winning and an expected surplus");

        await page.WaitForExpressionAsync($"{PaintedCharts} === 5");
        Assert.Empty(await page.QuerySelectorAllAsync("main img"));
        Assert.All(requests, url => Assert.StartsWith(server.Api.Url, url));
        await AssertFitsAsync(page, "campaign");
    }

    [SkippableFact]
    public async Task A_buyers_report_leads_with_their_own_bids_and_a_budgets_with_its_plan()
    {
        var page = await OpenAsync();
        var log = scratch.Write("log.csv", BuyerLog.Of("display", 8000).ToCsv(tellsPrice: row => !row.Past!.Value.Won));
        (await Tool.RunAsync("replay", log, "--direct", "--by", "size", "--report", scratch["buyer.html"])).Succeeded();
        (
            await Tool.RunAsync(
                "simulate",
                "--auctions",
                "8000",
                "--budget",
                "2000",
                "--report",
                scratch["budget.html"]
            )
        ).Succeeded();

        await page.GoToAsync(new Uri(scratch["buyer.html"]).AbsoluteUri);
        await page.WaitForExpressionAsync($"{PaintedCharts} === 1");
        Assert.Matches(
            @"(?s)\ABid shading on log.csv\s+Shading would.*Your logged bids earned.*The estimate is.*By size.*lost most",
            await TextAsync(page)
        );
        await AssertFitsAsync(page, "buyer");

        await page.GoToAsync(new Uri(scratch["budget.html"]).AbsoluteUri);
        await page.WaitForExpressionAsync($"{PaintedCharts} === 3");
        Assert.Contains(
            "Planned",
            await page.EvaluateExpressionAsync<string>("document.querySelector('#budget').innerText")
        );
        await AssertFitsAsync(page, "budget");
    }

    [SkippableFact]
    public async Task The_demo_keeps_to_its_ports_and_shows_a_budget_on_plan_and_a_holdout_reaching_its_proof()
    {
        Machine.NeedTime();
        var page = await OpenAsync();
        int[] ports = [ThrowawaySilo.FreePort(), ThrowawaySilo.FreePort(), ThrowawaySilo.FreePort()];
        using var api = new Api($"http://127.0.0.1:{ports[0]}");
        using var demo = new Tool(
            "bidorleans",
            [
                "demo",
                "--minutes",
                "3",
                "--urls",
                api.Url,
                "--silo-port",
                $"{ports[1]}",
                "--gateway-port",
                $"{ports[2]}",
            ],
            new Dictionary<string, string> { ["TMPDIR"] = scratch.Folder }
        );
        await demo.ReadyAsync(api);
        foreach (var port in ports)
        {
            using var connection = new TcpClient();
            await connection.ConnectAsync(IPAddress.Loopback, port);
        }

        await Wait.ForAsync(
            () => api.GetAsync("/v1/campaigns/display-with-holdout"),
            answer => (bool?)answer.Json["holdout"]?["proven"] == true
        );
        await Wait.ForAsync(
            () => api.GetAsync("/v1/campaigns/display-on-a-budget/history"),
            answer => answer["budget"].AsArray().Count > 6
        );
        await page.GoToAsync(api.Url);
        await WaitForTextAsync(page, ", proven");
        await AssertFitsAsync(page, "demo");
        Assert.True(
            await page.EvaluateExpressionAsync<bool>(
                "document.querySelector('#list table').getBoundingClientRect().right <= innerWidth"
            )
        );

        await page.EvaluateExpressionAsync("location.hash = 'display-with-holdout'");
        await WaitForTextAsync(page, "It is proven that shading earns more");
        await AssertFitsAsync(page, "demo-holdout");
        await page.EvaluateExpressionAsync("location.hash = 'display-on-a-budget'");
        await WaitForTextAsync(page, "The plan for now is");
        await page.WaitForExpressionAsync($"{PaintedCharts} === 4");
        await AssertFitsAsync(page, "demo-budget");
    }

    private static Task<string> TextAsync(IPage page) =>
        page.EvaluateExpressionAsync<string>("document.body.innerText");

    private static Task<string> WaitForTextAsync(IPage page, string piece) =>
        Wait.ForAsync(() => TextAsync(page), text => text.Contains(piece, StringComparison.Ordinal), seconds: 30);

    private static async Task SignInAsync(IPage page, string key)
    {
        await WaitForTextAsync(page, "needs an API key");
        await page.TypeAsync("#key", $"{key}\n");
    }

    private async Task<IPage> OpenAsync()
    {
        browser = await Puppeteer.LaunchAsync(
            new()
            {
                ExecutablePath = Machine.Chromium,
                Timeout = 120_000,

                // Chromium will not start its sandbox as root. No name resolves, so it can reach nothing but the test's
                // own server.
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-component-update",
                    "--no-proxy-server",
                    "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
                    .. Environment.IsPrivilegedProcess ? (string[])["--no-sandbox"] : [],
                ],
            }
        );
        var page = await browser.NewPageAsync();
        page.PageError += (_, error) => complaints.Add(error.Message);
        page.Console += (_, line) => complaints.Add(line.Message.Text);
        page.Request += (_, request) =>
        {
            if (!request.Request.Url.StartsWith("data:", StringComparison.Ordinal))
                requests.Add(request.Request.Url);
        };
        return page;
    }

    /// <summary>
    /// Wide and narrow, the page does not scroll sideways, and the browser has had nothing to complain of but a refused
    /// key.
    /// </summary>
    private async Task AssertFitsAsync(IPage page, string name)
    {
        foreach (var width in (int[])[1200, 380])
        {
            await page.SetViewportAsync(new() { Width = width, Height = 800 });
            await Wait.ForAsync(
                () => page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"),
                scrolled => scrolled <= width,
                seconds: 20
            );
            if (Environment.GetEnvironmentVariable("BIDORLEANS_SCREENSHOTS") is { } folder)
                await page.ScreenshotAsync(Path.Combine(folder, $"{name}-{width}.png"), new() { FullPage = true });
        }

        Assert.DoesNotContain(complaints, complaint => !complaint.Contains("status of 401", StringComparison.Ordinal));
    }
}
