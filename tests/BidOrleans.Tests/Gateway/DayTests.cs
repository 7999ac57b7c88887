using System.Text.Json.Nodes;
using BidOrleans.Accounting;

namespace BidOrleans.Tests.Gateway;

public sealed class DayTests
{
    /// <summary>In New York this is half past eleven on the night before the clocks go forward.</summary>
    private static readonly DateTimeOffset Night = new(2031, 3, 9, 4, 30, 0, TimeSpan.Zero);

    [Fact]
    public async Task A_win_counts_on_the_local_day_of_its_bid_and_the_days_outlive_an_export()
    {
        await using var server = await TestServer.StartAtAsync(Night, []);
        var client = server.Client;
        await client.PutCampaignAsync(
            "c",
            new()
            {
                FeedbackWindowSeconds = 86_400,
                Cpm = false,
                Budget = new() { Total = 1e6, TimeZone = "America/New_York" },
            }
        );
        var saturday = await client.BidSameAsync("c", 4);
        await client.CountedAsync("c", 4);
        server.Clock.Ahead += TimeSpan.FromHours(5);
        var sunday = await client.BidSameAsync("c", 1);
        await client.ReportAllAsync("c", saturday, won: false);
        await client.ReportAllAsync("c", [saturday[0], saturday[1], saturday[1], sunday[0]], won: true);
        await client.AdjustSpendAsync("c", new("bill", 1.5) { Time = Night });
        await server.Api.PostAsync(
            "/v1/campaigns/copy/restore",
            (await server.Api.GetAsync("/v1/campaigns/c/export")).Text
        );

        var days = (await server.Api.GetAsync("/v1/campaigns/copy/days")).As<CampaignDays>();

        var paid = saturday[0].Bid!.Value + saturday[1].Bid!.Value;
        Assert.Equal(("America/New_York", "impression"), (days.TimeZone, days.PriceUnit));
        Assert.Equal([(8, 4, 2), (9, 1, 1)], days.Days.Select(day => (day.Day.Day, (int)day.Bids, (int)day.Wins)));
        Assert.Equal(paid + 1.5, days.Days[0].Spend, 1e-9);
        Assert.Equal(20 - paid - 1.5, days.Days[0].Surplus, 1e-9);
        Assert.Equal(paid / 2, days.Days[0].AveragePrice!.Value, 1e-9);
        Assert.Equal([days.Days[1]], (await client.ListDaysAsync("c", from: new(2031, 3, 9))).Days);
        Assert.Equal(
            [days.Days[0]],
            (await server.Api.GetAsync("/v1/campaigns/c/days?from=&to=2031-03-08")).As<CampaignDays>().Days
        );
        (await server.Api.GetAsync("/v1/campaigns/c/days?from=8/3/2031")).AssertProblem(400, "from");
        (await server.Api.GetAsync("/v1/campaigns/c/days?from=2031-03-09&to=2031-03-08")).AssertProblem(400, "to");
        (await server.Api.GetAsync("/v1/campaigns/none/days")).AssertProblem(404);
    }

    [Fact]
    public async Task Each_exchange_has_its_row_with_its_silent_bids_and_an_average_price_for_a_thousand()
    {
        await using var server = await TestServer.StartAtAsync(Night, []);
        await server.Client.PutCampaignAsync("c", new() { LossAfterSeconds = 600 });
        var won = await ShadeAsync(server, "applovin");
        foreach (var exchange in (string[])["applovin", "applovin", "smaato"])
            await ShadeAsync(server, exchange);
        await server.Api.GetAsync(((string)won["burl"]!).Replace("${AUCTION_PRICE}", "", StringComparison.Ordinal));

        var days = await Wait.ForAsync(
            () => server.Client.ListDaysAsync("c"),
            read => read.Days.Select(day => (day.Exchange, day.Bids)).SequenceEqual([("applovin", 3), ("smaato", 1)])
        );
        var csv = await server.Api.SendAsync(
            HttpMethod.Get,
            "/v1/campaigns/c/days",
            null,
            "Accept: application/json;q=0.5, text/csv"
        );

        Assert.Equal((double)won["price"]!, days.Days[0].AveragePrice!.Value, 1e-9);
        Assert.Equal((double)won["price"]! / 1000, days.Days[0].Spend, 1e-12);
        Assert.Equal("text/csv", csv.Response.Content.Headers.ContentType?.MediaType);
        Assert.EndsWith("\r\n2031-03-09,smaato,1,0,0,0,0,,cpm,USD,c\r\n", csv.Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("\t@SUM(A1)", "\"'\t@SUM(A1)\"")]
    [InlineData("007", "'007")]
    [InlineData("a,\"b\"", "\"a,\"\"b\"\"\"")]
    public void Users_text_stays_text_in_the_csv_and_a_negative_sum_stays_a_number(string exchange, string cell)
    {
        CampaignDay day = new(
            new(2031, 3, 9),
            exchange,
            Bids: 2,
            Wins: 1,
            0.1 + 0.2,
            Surplus: -1e-7,
            Adjustments: 0,
            0.3
        );

        var csv = BidOrleans.Gateway.Http.DaysCsv.Of("c", new("USD", "impression", "UTC", [day]));

        Assert.Equal($"2031-03-09,{cell},2,1,0.3,-0.0000001,0,0.3,impression,USD,c", csv.Split("\r\n")[1]);
    }

    [Fact]
    public void Only_the_last_400_days_are_kept()
    {
        var book = new DayBook();

        for (var day = 0; day < 450; day++)
        {
            book.Add(
                new(PostingKind.Adjust, default, Money.Of(day))
                {
                    Bid = new(Night.AddDays(day).ToUnixTimeMilliseconds()),
                }
            );
        }

        Assert.Equal(
            Enumerable.Range(50, 400),
            book.Sums.OrderBy(sum => sum.Key).Select(sum => (int)sum.Value.Adjustments.Whole)
        );
    }

    private static async Task<JsonNode> ShadeAsync(TestServer server, string exchange)
    {
        var id = $"{Guid.NewGuid()}";
        var request = new
        {
            id,
            at = 1,
            imp = new[] { new { id = "1" } },
        };
        var bid = new[]
        {
            new
            {
                id = "b",
                impid = "1",
                price = 10,
                cid = "c",
            },
        };
        var response = new { id, seatbid = new[] { new { bid } } };
        var answer = await server.Api.PostAsync($"/v1/openrtb/shade?exchange={exchange}", new { request, response });
        return answer["seatbid"][0]!["bid"]![0]!;
    }
}
