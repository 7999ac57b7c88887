using System.Text.RegularExpressions;
using static BidOrleans.Tests.Exchanges.Shading;

namespace BidOrleans.Tests.Exchanges;

/// <summary>What someone who has seen one of a bid's URLs can report with its ticket.</summary>
public sealed class NoticeUrlTests(TestServer server) : IClassFixture<TestServer>
{
    private const string Placeholder = "${BIDORLEANS_TICKET}";

    private static readonly string[] Kinds = ["win", "loss", "bill"];

    private Api Api => server.Api;

    /// <summary>
    /// Both exchanges get all three URLs, and those of the second are so short that they hold tokens.
    /// </summary>
    [Theory]
    [InlineData("smaato")]
    [InlineData("openx")]
    public async Task A_url_reports_only_its_own_kind_of_notice(string exchange)
    {
        var id = await server.Client.NewCampaignAsync();
        var features = string.Join(',', Enumerable.Range(0, 30).Select(i => $"'f{i}':{i}"));
        var answer = await new Shading(id)
        {
            Exchange = exchange,
            Bid = $",'adm':'a','ext':{{'bidorleans':{{'features':{{{features}}}}}}}",
        }.SendAsync(Api);

        foreach (var (seen, sent) in from seen in Kinds from sent in Kinds where seen != sent select (seen, sent))
        {
            var refusal = await Api.GetAsync($"/v1/notices/{sent}?ticket={TicketOf(answer, seen)}");
            refusal.AssertProblem(400, "ticket");
            Assert.Contains("other-notice", refusal.Text, StringComparison.Ordinal);
        }

        Assert.Equal(exchange == "openx", TicketOf(answer, "win").Length <= 128);
        Assert.Equal(0, (await server.Client.GetCampaignAsync(id)).Outcomes);
        Assert.Equal(204, (await Api.GetAsync((string)BidOf(answer)["nurl"]!)).Status);
        Assert.Equal(1, (await server.Client.GetCampaignAsync(id)).Wins);
    }

    [Fact]
    public async Task A_loss_url_reports_no_win_even_with_a_whole_ticket()
    {
        var id = await server.Client.NewCampaignAsync();
        var whole = (await server.Client.BidAsync(id, new(10))).Ticket;

        var answer = await Api.GetAsync($"/v1/notices/loss?ticket={whole}&loss=0");

        Assert.Equal((204, 0), (answer.Status, (await server.Client.GetCampaignAsync(id)).Outcomes));
    }

    [Theory]
    [InlineData("loss", true, "other-notice")]
    [InlineData("loss", false, null)]
    [InlineData("win", true, null)]
    [InlineData("win", false, null)]
    [InlineData("bill", true, null)]
    [InlineData("bill", false, null)]
    public async Task A_bidder_may_report_anything_but_a_win_on_the_ticket_of_a_loss(
        string kind,
        bool won,
        string? reason
    )
    {
        var id = await server.Client.NewCampaignAsync();
        var ticket = TicketOf(await new Shading(id) { Exchange = "smaato" }.SendAsync(Api), kind);

        var receipt = (
            await Api.PostAsync($"/v1/campaigns/{id}/outcomes", new[] { new { ticket, won } })
        ).As<Receipt>();

        Assert.Equal(reason, receipt.Rejected.SingleOrDefault()?.Reason);
        Assert.Equal(reason is null && won ? 1 : 0, (await server.Client.GetCampaignAsync(id)).Wins);
    }

    /// <summary>The last argument gives, for each placeholder in turn, the notice URLs that take its ticket.</summary>
    [Theory]
    [InlineData("adm", "<img src=https://g/v1/notices/bill?ticket=@>", "bill")]
    [InlineData("adm", "<img src=https://g/V1/Notices/Win?price=1&amp;ticket=@&amp;again=@>", "win|win")]
    [InlineData("adm", "<img src=https://g/v1/notices/bill?ticket=@><img src=https://b/?t=@>", "bill|win loss bill")]
    [InlineData("adm", "https://g/v1/notices/win?ticket=@,https://g/v1/notices/bill?ticket=@", "win|bill")]
    [InlineData("adm", @"https:\\/\\/g\\/v1\\/notices\\/bill?ticket\\u003d@", "bill")]
    [InlineData("adm", "https:&#x2F;&#x2F;g&#x2F;v1&#x2F;notices&#x2F;bill?ticket=@", "bill")]
    [InlineData(
        "burl",
        "https://b/?to=https%3A%2F%2Fg%2Fv1%2Fnotices%2Fbill%3Fticket%3D%24%7BBIDORLEANS_TICKET%7D",
        "bill"
    )]
    [InlineData("burl", "https://b/?to=g%252Fv1%252Fnotices%252Fbill%253Fticket%253D@", "bill")]
    [InlineData("lurl", "https://b/lost?t=@", "loss")]
    [InlineData("nurl", "https://b/won?t=@", "win loss bill")]
    [InlineData("nurl", "https://b/v1/notices/winner?t=@", "win loss bill")]
    public async Task The_placeholder_becomes_the_ticket_of_the_url_that_it_stands_in(
        string field,
        string text,
        string takers
    )
    {
        var shading = new Shading(await server.Client.NewCampaignAsync())
        {
            Bid = $",'{field}':'{text.Replace("@", Placeholder)}'",
        };

        var filled = (string)BidOf(await shading.SendAsync(Api))[field]!;

        var tickets = Regex.Matches(filled, @"(?<==|%3D|%253D|u003d)[-\w]{80,}").Select(match => match.Value);
        Assert.Equal(takers.Split('|'), await Task.WhenAll(tickets.Select(TakersOfAsync)));
    }

    private async Task<string> TakersOfAsync(string ticket)
    {
        var answers = await Task.WhenAll(Kinds.Select(kind => Api.GetAsync($"/v1/notices/{kind}?ticket={ticket}")));
        return string.Join(' ', Kinds.Where((_, i) => answers[i].Status == 204));
    }
}
