using PuppeteerSharp;

namespace BidOrleans.Tests.Pages;

public sealed partial class PageTests
{
    private const string AdminKey = "admin-0123456789abcdef";
    private const string ReaderKey = "reader-0123456789abcdef";

    [SkippableFact]
    public async Task By_keyboard_on_a_phone_an_admin_finds_the_overspent_campaign_pauses_it_and_mends_its_budget()
    {
        var page = await OpenAsync();
        await using var server = await StartConsoleAsync();
        await page.SetViewportAsync(new() { Width = 380, Height = 800 });
        await page.GoToAsync(server.Api.Url);
        await WaitForTextAsync(page, "needs an API key");
        await page.Keyboard.TypeAsync($"{AdminKey}\n");
        await WaitForTextAsync(page, "Spend of 300 campaigns in USD");
        Assert.StartsWith(
            "winter-boots",
            await page.EvaluateExpressionAsync<string>("campaigns.innerText"),
            StringComparison.Ordinal
        );

        await TabToAsync(page, "search");
        await page.Keyboard.TypeAsync("R-");
        await WaitForTextAsync(page, "Spend of 3 campaigns in USD");
        await AssertFitsAsync(page, "console-list");
        await TabToAsync(page, "winter-boots");

        // A refresh that changes the row must leave the keyboard on it.
        await server.Client.AdjustSpendAsync("winter-boots", new("late", 1) { Note = Markup });
        await WaitForTextAsync(page, "121 USD");
        await page.Keyboard.PressAsync("Enter");
        await WaitForTextAsync(page, "over the budget");

        await PressAsync(page, "pause");
        await WaitForTextAsync(page, "Pause winter-boots?");
        Assert.False((await server.Client.GetCampaignAsync("winter-boots")).Paused);
        await PressAsync(page, "confirm");
        await WaitForTextAsync(page, "Paused, with 1 warning");

        await PressAsync(page, "edit");
        await FillAsync(page, "total", "5000");
        await FillAsync(page, "max-bid", "0");
        await FillAsync(page, "share", "0.1");
        await AssertFitsAsync(page, "console-edit");
        await page.Keyboard.PressAsync("Enter");
        await PressAsync(page, "confirm");
        await WaitForTextAsync(page, "maxBid must");
        complaints.Clear();
        await PressAsync(page, "back");
        await FillAsync(page, "max-bid", "2.5\n");
        await WaitForTextAsync(page, "Total budget becomes 50 times as large");
        Assert.Matches(@"Total budget\s+100\s+5,000\s+Cap on a bid\s+None\s+2.5", await TextAsync(page));
        await AssertFitsAsync(page, "console-review");
        await server.Client.UpdateCampaignAsync("winter-boots", settings => settings with { LossAfterSeconds = 90 });
        await PressAsync(page, "confirm");
        await WaitForTextAsync(page, "budget.total from 100 to 5000");
        await PressAsync(page, "pause");
        await PressAsync(page, "confirm");
        await WaitForTextAsync(page, "paused from true to false");

        var mended = await server.Client.GetCampaignAsync("winter-boots");
        var settings = mended.Settings;
        Assert.Equal(
            (false, 5000, 2.5, 0.1),
            (mended.Paused, settings.Budget!.Total, settings.MaxBid, settings.Holdout!.Share)
        );
        Assert.Equal(90, settings.LossAfterSeconds);
        Assert.Equal("ops", (await server.Client.ListChangesAsync("winter-boots")).Changes[0].Key);
        Assert.Contains(Markup, await TextAsync(page), StringComparison.Ordinal);
        Assert.Empty(await page.QuerySelectorAllAsync("main img"));
        await AssertFitsAsync(page, "console-campaign");
    }

    [SkippableFact]
    public async Task A_reader_filters_by_warning_and_saves_the_days_but_has_no_controls()
    {
        var page = await OpenAsync();
        await using var server = await StartConsoleAsync(others: 3);
        await page.Client.SendAsync(
            "Browser.setDownloadBehavior",
            new { behavior = "allow", downloadPath = scratch.Folder }
        );
        await page.GoToAsync(server.Api.Url);
        await SignInAsync(page, ReaderKey);
        await WaitForTextAsync(page, "in EUR");

        await page.SelectAsync("#warning", "no-wins");
        await WaitForTextAsync(page, "No campaign matches.");
        await page.SelectAsync("#warning", "budget-overspent");
        await WaitForTextAsync(page, "Spend of 1 campaign in USD");
        await PressAsync(page, "winter-boots");
        await WaitForTextAsync(page, "Save as CSV");
        await PressAsync(page, "save-days");

        Assert.DoesNotContain("Pause", await TextAsync(page), StringComparison.Ordinal);
        await Wait.UntilAsync(() => Task.FromResult(File.Exists(scratch["winter-boots-days.csv"])));
        Assert.StartsWith(
            "day,exchange,bids",
            await File.ReadAllTextAsync(scratch["winter-boots-days.csv"]),
            StringComparison.Ordinal
        );
        await PressAsync(page, "sign-out");
        await WaitForTextAsync(page, "needs an API key");
    }

    [SkippableFact]
    public async Task The_console_shows_dropped_bids_asks_the_unit_with_a_first_budget_and_says_why_there_would_be_no_bid()
    {
        var page = await OpenAsync();
        await using var server = await TestServer.StartAsync();
        await server.Client.PutCampaignAsync("spring-sale", new() { MaxBid = 5 });
        await new Exchanges.Shading("<img src=x>").SendAsync(server.Api);
        await page.SetViewportAsync(new() { Width = 380, Height = 800 });
        await page.GoToAsync(server.Api.Url);
        await WaitForTextAsync(page, "there is no campaign with this id");
        Assert.Contains("<img src=x>", await TextAsync(page), StringComparison.Ordinal);
        await AssertFitsAsync(page, "console-dropped");

        await PressAsync(page, "spring-sale");
        await WaitForTextAsync(page, "What if");
        await FillAsync(page, "value", "20");
        await FillAsync(page, "floor", "10\n");
        await WaitForTextAsync(page, "No bid would be made, because the floor is above");

        await PressAsync(page, "edit");
        await FillAsync(page, "daily", "50\n");
        await WaitForTextAsync(page, "A first budget needs the unit");
        await AssertFitsAsync(page, "console-unit");
        await page.SelectAsync("#unit", "true");
        await page.Keyboard.PressAsync("Enter");
        await PressAsync(page, "confirm");
        await WaitForTextAsync(page, "budget.daily from none to 50");

        Assert.True((await server.Client.GetCampaignAsync("spring-sale")).Settings.Cpm);
    }

    private static async Task<TestServer> StartConsoleAsync(int others = 297)
    {
        var server = await TestServer.StartAsync(
            $"Keys:ops:Key={AdminKey}",
            "Keys:ops:Role=admin",
            $"Keys:desk:Key={ReaderKey}",
            "Keys:desk:Role=reader"
        );
        var client = server.Client;
        var ids = Enumerable
            .Range(0, others)
            .Select(i => $"shop{i}")
            .Concat(["summer-hats", "winter-boots", "winter-coats"]);
        await Task.WhenAll(
            ids.Select(id =>
                client.PutCampaignAsync(
                    id,
                    new()
                    {
                        Cpm = false,
                        Budget = new() { Total = 100 },
                    }
                )
            )
        );
        await client.PutCampaignAsync("easter-eggs", new() { Currency = "EUR" });
        var bids = await client.BidSameAsync("winter-boots", 8, value: 3);
        await client.ReportManyAsync(
            "winter-boots",
            [.. bids.Select((bid, i) => new Outcome(bid.Ticket!, Won: i < 5))]
        );
        var spent = (await client.GetCampaignAsync("winter-boots")).Spend;
        await client.AdjustSpendAsync(
            "winter-boots",
            new("invoice", 120 - spent) { Time = DateTimeOffset.UtcNow.AddDays(-1) }
        );
        return server;
    }

    /// <summary>The control is named by its id or, for a link, by its text.</summary>
    private static async Task TabToAsync(IPage page, string control)
    {
        const string Focused = "document.activeElement.id || document.activeElement.textContent";
        for (var presses = 0; await page.EvaluateExpressionAsync<string>(Focused) != control; presses++)
        {
            Assert.True(presses < 40, $"The keyboard never reaches {control}.");
            await page.Keyboard.PressAsync("Tab");
        }
    }

    private static async Task PressAsync(IPage page, string control)
    {
        await TabToAsync(page, control);
        await page.Keyboard.PressAsync("Enter");
    }

    /// <summary>Tabbing into a field selects its text, which typing then replaces.</summary>
    private static async Task FillAsync(IPage page, string field, string text)
    {
        await TabToAsync(page, field);
        await page.Keyboard.TypeAsync(text);
    }
}
