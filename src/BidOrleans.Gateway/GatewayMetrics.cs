using System.Diagnostics.Metrics;
using BidOrleans.Messages;

namespace BidOrleans.Gateway;

/// <summary>
/// The gateway's instruments. Every label's value comes from a fixed list in the code, never from a request.
/// </summary>
internal sealed class GatewayMetrics
{
    private readonly Counter<long> bids;
    private readonly Histogram<double> bidTime;
    private readonly Counter<long> passed;
    private readonly Counter<long> outcomes;
    private readonly Counter<long> rejections;
    private readonly Counter<long> droppedPrices;
    private readonly Counter<long> refusals;

    public GatewayMetrics(IMeterFactory meters)
    {
        var meter = meters.Create("BidOrleans.Gateway");
        bids = meter.CreateCounter<long>("bidorleans.bids", description: "Auctions answered, by result.");
        bidTime = meter.CreateHistogram<double>(
            "bidorleans.bid.duration",
            "s",
            "The time that the cluster took over a request for bids.",
            advice: new()
            {
                HistogramBucketBoundaries = [0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5],
            }
        );
        passed = meter.CreateCounter<long>(
            "bidorleans.openrtb.unshaded",
            description: "OpenRTB bids that the operator let pass with no ticket, by reason."
        );
        outcomes = meter.CreateCounter<long>("bidorleans.outcomes", description: "Outcomes taken, by kind.");
        rejections = meter.CreateCounter<long>("bidorleans.rejections", description: "Outcomes rejected, by reason.");
        droppedPrices = meter.CreateCounter<long>(
            "bidorleans.dropped_prices",
            description: "Reported prices that were unreadable, or contradicted their outcome."
        );
        refusals = meter.CreateCounter<long>("bidorleans.refusals", description: "Requests refused, by HTTP status.");
    }

    public void Answered(BidResult result) =>
        bids.Add(1, Label("result", result.Reason ?? (result.Fallback ? "fallback" : "bid")));

    public void Took(TimeSpan time) => bidTime.Record(time.TotalSeconds);

    public void Decided(OpenRtb.Decision decision)
    {
        if (decision is { Price: not null, Reason: { } reason })
            passed.Add(1, Label("reason", reason));
        else
            Answered(new() { Reason = decision.Reason, Fallback = decision.IsFallback });
    }

    public void Undelivered(int count) => rejections.Add(count, Label("reason", "undelivered"));

    public void Ignored(string kind) => outcomes.Add(1, Label("kind", kind));

    public void DroppedPrice() => droppedPrices.Add(1);

    public void Refused(int status) => refusals.Add(1, new KeyValuePair<string, object?>("status", status));

    public void UnreadableFeedback() => rejections.Add(1, Label("reason", "unreadable"));

    public void Reported(OutcomeMessage[] sent, Disposition[] dispositions)
    {
        droppedPrices.Add(dispositions.Count(disposition => disposition == Disposition.AcceptedWithoutPrice));
        for (var i = 0; i < sent.Length; i++)
        {
            if (dispositions[i] is Disposition.Accepted or Disposition.AcceptedWithoutPrice or Disposition.Duplicate)
            {
                outcomes.Add(
                    1,
                    Label(
                        "kind",
                        dispositions[i] == Disposition.Duplicate
                            ? "duplicate"
                            : sent[i].Kind switch
                            {
                                OutcomeKind.Win => "win",
                                OutcomeKind.Loss => "loss",
                                _ => "other-loss",
                            }
                    )
                );
            }
            else if (
                sent[i].Url != NoticeKind.None
                && dispositions[i] is Disposition.TestAuction or Disposition.AwaitsBill
            )
            {
                Ignored(dispositions[i] == Disposition.TestAuction ? "test" : "awaits-bill");
            }
            else
            {
                rejections.Add(1, Label("reason", Rejection.ReasonFor(dispositions[i])));
            }
        }
    }

    private static KeyValuePair<string, object?> Label(string name, string value) => new(name, value);
}
