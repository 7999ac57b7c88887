using System.Runtime.InteropServices;

namespace BidOrleans.Engine.Training;

/// <summary>An outcome, and its number in the log.</summary>
internal readonly record struct NumberedOutcome(long Number, LogRecord Record)
{
    public bool Teaches => Record.Teaches;

    public NumberedOutcome WithNoLesson() =>
        this with
        {
            Record = Record with { Issued = Record.Issued with { TeachesNothing = true } },
        };
}

/// <summary>
/// Reads outcomes from a campaign's log for a fit, each as it now stands. It reads only the range that it is asked for,
/// and asks the campaign what has been heard of those bids since.
/// </summary>
internal sealed class ObservationReader(IStore store, string folder, IModelCalls owner)
{
    private const int LookUpsPerCall = 1 << 15;

    private readonly FeatureSlabs slabs = new();

    /// <summary>The oldest are left out if there are too many features to hold.</summary>
    public async Task<List<NumberedOutcome>> ReadAsync(FitOrder order, LogPlace from)
    {
        var to = order.To;
        var kept = new Queue<NumberedOutcome>((int)Math.Clamp(to - from.Ordinal, 0, 1 << 16));
        var features = 0L;
        await foreach (
            var outcome in ScanAsync(from, to, batch => batch.FirstOrdinal(), record => !record.Revision.Overrides)
        )
        {
            kept.Enqueue(
                IsUndone(outcome, order) || order.LeavesOut(outcome.Record.Issued) ? outcome.WithNoLesson() : outcome
            );
            features += outcome.Record.Issued.Auction.Features.Length;
            while (features > FitWindow.MaxFeatures)
                features -= kept.Dequeue().Record.Issued.Auction.Features.Length;
        }

        List<NumberedOutcome> outcomes = [.. kept];
        await BringUpToDateAsync(outcomes);
        foreach (ref var outcome in CollectionsMarshal.AsSpan(outcomes))
        {
            if (outcome.Record.Kind == OutcomeKind.Silence && order.TakesForWin(outcome.Record.Issued))
            {
                outcome = outcome with
                {
                    Record = LogRecord.Of(outcome.Record.Issued, OutcomeKind.Win, minToWin: double.NaN),
                };
            }
        }
        return outcomes;
    }

    /// <summary>
    /// Puts the outcomes before <paramref name="fitted"/>, and those from it on, each in the order of their bids.
    /// Notices often come sorted by their kind, and a learner would take a run of wins for a market that had moved.
    /// </summary>
    public static List<NumberedOutcome> InOrderOfBids(List<NumberedOutcome> outcomes, long fitted)
    {
        // A record is large, so it is their places that are sorted.
        var places = Enumerable
            .Range(0, outcomes.Count)
            .OrderBy(i => (outcomes[i].Number >= fitted, outcomes[i].Record.Issued.Time));
        var sorted = new List<NumberedOutcome>(outcomes.Count);
        foreach (var place in places)
            sorted.Add(outcomes[place] with { Number = outcomes[sorted.Count].Number });
        return sorted;
    }

    /// <summary>Those of an order's late wins that an earlier fit may have learned as losses.</summary>
    public async Task<List<NumberedOutcome>> ReadLateWinsAsync(FitOrder order)
    {
        var lateWins = new List<NumberedOutcome>();
        await foreach (
            var win in ScanAsync(
                order.LateWinsFrom,
                order.LateWinsTo,
                batch => batch.FirstLateWin(),
                record => record.Revision.IsLateWin
            )
        )
        {
            if (win.Teaches && !order.LeavesOut(win.Record.Issued) && win.Record.Issued.Time <= order.NewestFittedBid)
                lateWins.Add(win);
        }

        return lateWins;
    }

    private static bool IsUndone(in NumberedOutcome outcome, FitOrder order)
    {
        foreach (var undone in order.Undone)
        {
            if (outcome.Number >= undone.From && outcome.Number < undone.To)
                return true;
        }

        return false;
    }

    private static bool CanChange(in LogRecord record) =>
        record.Issued.Time > 0
        && (record.Kind != OutcomeKind.Win || double.IsNaN(record.Heard.MinToWin) || !record.IsPlaced);

    private async IAsyncEnumerable<NumberedOutcome> ScanAsync(
        LogPlace from,
        long to,
        Func<LogBatch, long> firstNumber,
        Func<LogRecord, bool> isNumbered
    )
    {
        if (to <= from.Ordinal)
            yield break;
        await foreach (var entry in store.ReadAsync(folder, from.Position))
        {
            var batch = LogBatch.Decode(entry.Batch);
            var number = firstNumber(batch);
            foreach (var record in batch.Records.Where(isNumbered))
            {
                if (number >= from.Ordinal && number < to)
                {
                    yield return new(
                        number,
                        record with
                        {
                            Issued = record.Issued with { Auction = slabs.Keep(record.Issued.Auction) },
                        }
                    );
                }

                number++;
            }

            if (number >= to)
                yield break;
        }
    }

    private async Task BringUpToDateAsync(List<NumberedOutcome> outcomes)
    {
        var open = new List<int>();
        for (var i = 0; i < outcomes.Count; i++)
        {
            if (CanChange(outcomes[i].Record))
                open.Add(i);
        }

        foreach (var some in open.Chunk(LookUpsPerCall))
        {
            var asked = new KnownOutcome[some.Length];
            for (var k = 0; k < some.Length; k++)
                asked[k] = KnownOutcome.Of(outcomes[some[k]].Record);
            var answer = await owner.LookUpAsync(new(KnownOutcome.Encode(asked))).OrTryAgainAsync();
            var known = KnownOutcome.Decode(answer.Value);
            for (var k = 0; k < some.Length; k++)
                outcomes[some[k]] = outcomes[some[k]] with { Record = outcomes[some[k]].Record.With(known[k]) };
        }
    }
}
