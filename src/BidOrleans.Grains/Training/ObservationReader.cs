using System.Runtime.InteropServices;

namespace BidOrleans.Grains.Training;

/// <summary>An outcome, and its number in the log.</summary>
internal readonly record struct NumberedOutcome(long Number, LogRecord Record)
{
    /// <summary>A bid that lost for another reason than price says nothing of prices.</summary>
    public bool Teaches =>
        Record is { Kind: not OutcomeKind.OtherLoss, TeachesNothing: false } && Record.Auction.IsWorthABid;
}

/// <summary>
/// Reads outcomes from a campaign's log for a fit, each as it now stands. It reads only the range that it is asked for,
/// and asks the campaign what has been heard of those bids since. It blocks, so it belongs on <see cref="FitThreads"/>.
/// </summary>
internal sealed class ObservationReader(IStore store, string folder, ICampaignGrain campaign)
{
    private const int LookUpsPerCall = 1 << 15;

    private readonly FeatureSlabs slabs = new();

    /// <summary>The oldest are left out if there are too many features to hold.</summary>
    public List<NumberedOutcome> Read(LogPlace from, long to)
    {
        var kept = new Queue<NumberedOutcome>((int)Math.Clamp(to - from.Ordinal, 0, 1 << 16));
        var features = 0L;
        foreach (var outcome in Scan(from, to, batch => batch.FirstOrdinal(), record => !record.Overrides))
        {
            kept.Enqueue(outcome);
            features += outcome.Record.Auction.Features.Length;
            while (features > FitWindow.MaxFeatures)
                features -= kept.Dequeue().Record.Auction.Features.Length;
        }

        List<NumberedOutcome> outcomes = [.. kept];
        BringUpToDate(CollectionsMarshal.AsSpan(outcomes));
        return outcomes;
    }

    /// <summary>
    /// Puts the outcomes before <paramref name="fitted"/>, and those from it on, each in the order of their bids. Notices
    /// often come sorted by their kind, and a learner would take a run of wins for a market that had moved.
    /// </summary>
    public static List<NumberedOutcome> InOrderOfBids(List<NumberedOutcome> outcomes, long fitted)
    {
        var sorted = outcomes.OrderBy(outcome => (outcome.Number >= fitted, outcome.Record.Time));
        return [.. outcomes.Zip(sorted, (place, outcome) => outcome with { Number = place.Number })];
    }

    /// <summary>Those of an order's late wins that an earlier fit may have learned as losses.</summary>
    public List<NumberedOutcome> ReadLateWins(FitOrder order) =>
        [
            .. Scan(order.LateWinsFrom, order.LateWinsTo, batch => batch.FirstLateWin(), record => record.IsLateWin)
                .Where(win => win.Teaches && win.Record.Time <= order.NewestFittedBid),
        ];

    private static bool CanChange(in LogRecord record) =>
        record.Time > 0 && (record.Kind != OutcomeKind.Win || double.IsNaN(record.Price) || !record.IsPlaced);

    private IEnumerable<NumberedOutcome> Scan(
        LogPlace from,
        long to,
        Func<LogBatch, long> firstNumber,
        Func<LogRecord, bool> isNumbered
    )
    {
        if (to <= from.Ordinal)
            yield break;
        foreach (var entry in store.ReadAsync(folder, from.Position).ToBlockingEnumerable())
        {
            var batch = LogBatch.Decode(entry.Batch.Span);
            var number = firstNumber(batch);
            foreach (var record in batch.Records.Where(isNumbered))
            {
                if (number >= from.Ordinal && number < to)
                    yield return new(number, record with { Auction = slabs.Keep(record.Auction) });
                number++;
            }

            if (number >= to)
                yield break;
        }
    }

    private void BringUpToDate(Span<NumberedOutcome> outcomes)
    {
        var open = new List<int>();
        for (var i = 0; i < outcomes.Length; i++)
        {
            if (CanChange(outcomes[i].Record))
                open.Add(i);
        }

        foreach (var some in open.Chunk(LookUpsPerCall))
        {
            var asked = new KnownOutcome[some.Length];
            for (var k = 0; k < some.Length; k++)
                asked[k] = KnownOutcome.Of(outcomes[some[k]].Record);
            var known = KnownOutcome.FromBytes(
                GrainCall.Wait(campaign.LookUpAsync(new(KnownOutcome.ToBytes(asked)))).Value
            );
            for (var k = 0; k < some.Length; k++)
                outcomes[some[k]] = outcomes[some[k]] with { Record = outcomes[some[k]].Record.With(known[k]) };
        }
    }
}
