using System.ComponentModel;
using System.Text;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;

namespace BidOrleans.Gateway.Routes;

/// <summary>What a campaign has spent day by day, and who has changed it.</summary>
internal static class RecordRoutes
{
    public static void Map(RouteGroupBuilder campaigns)
    {
        campaigns
            .MapGet("{id}/changes", ChangesAsync)
            .Describe(
                "listChanges",
                "Show who has changed a campaign",
                "Gives a page of its last 1,000 changes, newest first. A deleted campaign keeps them for 400 days."
            )
            .For(Audience.Readers);
        campaigns
            .MapGet("{id}/days", DaysAsync)
            .Describe(
                "listDays",
                "Show a campaign's days",
                "Gives bids, wins, spend and surplus for each day and exchange. With 'Accept: text/csv' it gives CSV."
            )
            .For(Audience.Readers)
            .Produces<CampaignDays>(200, "application/json", DaysCsv.MediaType);
    }

    private static Task<ChangePage> ChangesAsync(
        string id,
        [Description(QueryText.AboutCursor)] string? cursor,
        [Description(QueryText.AboutLimit)] string? limit,
        BidOrleansClient client,
        CancellationToken cancellation
    ) => client.ListChangesAsync(id, QueryText.Text(cursor), QueryText.Limit(limit), cancellation);

    private static async Task<IResult> DaysAsync(
        string id,
        [Description("The first day, such as 2030-06-01.")] string? from,
        [Description("The last day.")] string? to,
        BidOrleansClient client,
        HttpContext context
    )
    {
        var (first, last) = (QueryText.Day("from", from), QueryText.Day("to", to));
        var days = await client.ListDaysAsync(id, first, last, context.RequestAborted);
        context.Response.Headers.Vary = "Accept";
        return PrefersCsv(context.Request)
            ? Results.File(
                Encoding.UTF8.GetBytes(DaysCsv.Of(id, days)),
                $"{DaysCsv.MediaType}; charset=utf-8",
                $"{id}-days.csv"
            )
            : Results.Ok(days);
    }

    private static bool PrefersCsv(HttpRequest request)
    {
        var accepted = request.GetTypedHeaders().Accept.Where(type => type.Quality != 0);
        var best = accepted.OrderByDescending(type => type.Quality ?? 1).FirstOrDefault();
        return best?.MediaType.Equals(DaysCsv.MediaType, StringComparison.OrdinalIgnoreCase) == true;
    }
}
