using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace BidOrleans.Tests.Exchanges;

/// <summary>
/// A call of the shade route, written as JSON fragments with single quotes. It has one impression, and a bid of 10 with
/// markup.
/// </summary>
internal sealed record Shading(string Campaign)
{
    public string Request { get; init; } = "'at':1,";

    public string Impression { get; init; } = "";

    public string Response { get; init; } = "";

    public string Seat { get; init; } = "";

    public string Bid { get; init; } = ",'adm':'<p>'";

    /// <summary>More bids, each with a comma before it.</summary>
    public string OtherBids { get; init; } = "";

    public string Exchange { get; init; } = "";

    public static JsonNode BidOf(Answer answer) => answer["seatbid"][0]!["bid"]![0]!;

    /// <summary>Null if it was dropped.</summary>
    public static double? PriceOf(Answer answer) => answer.Status == 204 ? null : (double)BidOf(answer)["price"]!;

    public static string DroppedFor(Answer answer) => answer.Response.Headers.GetValues("BidOrleans-Dropped").Single();

    /// <summary>What the gateway says became of each bid.</summary>
    public static string SummaryOf(Answer answer) => answer.Response.Headers.GetValues("BidOrleans-Bids").Single();

    /// <summary>The ticket in a bid's first notice URL of a kind.</summary>
    public static string TicketOf(Answer answer, string kind = "win") =>
        Regex.Match(answer.Text, $@"/{kind}\?ticket=([-\w]+)").Groups[1].Value;

    public Task<Answer> SendAsync(Api api, params string[] headers) =>
        api.SendAsync(
            HttpMethod.Post,
            $"/v1/openrtb/shade?exchange={Exchange}",
            $$$"""
            {'request':{ {{{Request}}} 'id':'r','imp':[{'id':'1'{{{Impression}}} }]},
             'response':{ {{{Response}}} 'seatbid':[{ {{{Seat}}} 'bid':[{'impid':'1','price':10,'cid':'{{{Campaign}}}'{{{Bid}}} }{{{OtherBids}}}]}]}}
            """.Replace('\'', '"'),
            headers
        );
}
