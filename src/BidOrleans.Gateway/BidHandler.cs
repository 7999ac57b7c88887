using System.Diagnostics;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;

namespace BidOrleans.Gateway;

/// <summary>Answers bids and takes outcomes, whether they came over HTTP or gRPC.</summary>
internal sealed class BidHandler(BidOrleansClient client, GatewaySettings settings, GatewayMetrics metrics)
{
    public const int LongestDeadline = 25_000;

    /// <summary>The deadline in the request's header, if it has one.</summary>
    public static TimeSpan? DeadlineOf(HttpRequest request) =>
        request.Headers[Wire.DeadlineHeader] is { Count: > 0 } header
            ? CheckDeadline(Wire.DeadlineHeader, long.TryParse(header, out var milliseconds) ? milliseconds : 0)
            : null;

    public static TimeSpan CheckDeadline(string field, long milliseconds) =>
        milliseconds is >= 1 and <= LongestDeadline
            ? TimeSpan.FromMilliseconds(milliseconds)
            : throw new InvalidInputException(field, $"must be a whole number from 1 to {LongestDeadline}");

    /// <summary>Whether the request asks for no work to be done, as the baseline of a load test.</summary>
    public bool IsEmptyCall(HttpRequest request)
    {
        if (!request.Headers.ContainsKey(Wire.EmptyHeader))
            return false;
        return settings.EnableEmptyBids
            ? true
            : throw new InvalidInputException(Wire.EmptyHeader, "needs the setting BidOrleans:EnableEmptyBids");
    }

    public TimeSpan UsualDeadline(int auctions) => client.DeadlineFor(auctions);

    public async ValueTask<BidResult> BidAsync(string campaign, BidRequest auction, TimeSpan? deadline)
    {
        var started = Stopwatch.GetTimestamp();
        var message = client.MessageOf(campaign, auction);
        var result = await client.Bids.BidAsync(message, deadline ?? client.BidDeadline, CancellationToken.None);
        metrics.Took(Stopwatch.GetElapsedTime(started));
        metrics.Answered(result);
        return result;
    }

    public async Task<IReadOnlyList<BidResult>> BidManyAsync(
        string campaign,
        BidRequest[] auctions,
        TimeSpan? deadline,
        CancellationToken cancellation
    )
    {
        var started = Stopwatch.GetTimestamp();
        var results = await client.BidManyAsync(campaign, auctions, deadline, cancellation);
        Count(started, results);
        return results;
    }

    public async ValueTask<BidResult[]> BidTogetherAsync(Caller caller, CampaignRequest[] requests, TimeSpan? deadline)
    {
        foreach (var request in requests)
            caller.CheckMayUse(request.Campaign);
        var started = Stopwatch.GetTimestamp();
        var messages = client.MessagesOf(requests);
        var results = await client.Bids.BidTogetherAsync(messages, deadline ?? UsualDeadline(requests.Length));
        Count(started, results);
        return results;
    }

    public async Task<Receipt> ReportAsync(string campaign, OutcomeBody[] bodies)
    {
        var outcomes = BidOrleansClient.ToMessages(Batch.Convert(bodies, outcome => outcome.ToOutcome()));
        var dispositions = await client.Outcomes.ReportAsync(
            CampaignId.Check(campaign),
            outcomes,
            CancellationToken.None
        );
        metrics.Reported(outcomes, dispositions);
        return Receipt.Of(dispositions);
    }

    private void Count(long started, IReadOnlyList<BidResult> results)
    {
        metrics.Took(Stopwatch.GetElapsedTime(started));
        for (var i = 0; i < results.Count; i++)
            metrics.Answered(results[i]);
    }
}
