using ProtoBuf;

namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// What has been heard of each recent bid, so that an outcome counts once. Wins and losses are kept apart. A win is
/// forgotten only after its ticket has expired. When there are too many losses, the oldest quarter are forgotten early,
/// and their tickets take no more losses.
/// </summary>
internal sealed class OutcomeMemory(OutcomeFiles files, int maxLosses)
{
    private const int FirstSweep = 1024;
    private const int MilestonesPerWindow = 16;

    private Dictionary<ulong, KnownOutcome> losses = [];

    /// <summary>
    /// The expiries of a few remembered tickets, to which the horizon may move once they have passed. It never moves
    /// to the clock's own time, so a clock that ran ahead cannot make it refuse the tickets of bids still to be made.
    /// </summary>
    private List<Milestone> milestones = [];
    private int sweepAt = FirstSweep;
    private long newestBid;

    public WinMemory Wins { get; } = new(files);

    public Horizons Horizons { get; private set; }

    public IEnumerable<KnownOutcome> InMemory => Wins.InMemory.Concat(losses.Values);

    public Stored ToStored() =>
        new()
        {
            Wins = KnownOutcomes.Of(Wins.InMemory),
            Files = [.. Wins.Files],
            Losses = KnownOutcomes.Of(losses.Values),
            Milestones = milestones,
            Horizons = Horizons,
            NewestBid = newestBid,
        };

    public void Restore(Stored stored)
    {
        Wins.Restore(stored.Wins.ToArray(), stored.Files);
        losses = stored.Losses.ToArray().ToDictionary(loss => loss.BidId);
        (milestones, Horizons, newestBid) = (stored.Milestones, stored.Horizons, stored.NewestBid);
    }

    /// <summary>What is known of these bids, by id. A win hides any loss of the same bid.</summary>
    public async Task<Dictionary<ulong, KnownOutcome>> FindAsync(IReadOnlyList<KnownOutcome> bids, int cachedWins)
    {
        var found = new Dictionary<ulong, KnownOutcome>(bids.Count);
        foreach (var bid in bids)
        {
            if (losses.TryGetValue(bid.BidId, out var loss))
                found[bid.BidId] = loss;
        }

        await Wins.FindAsync(bids, found, cachedWins, Horizons.Wins);
        return found;
    }

    public void Remember(in KnownOutcome outcome)
    {
        if (outcome.Kind == OutcomeKind.Win)
        {
            losses.Remove(outcome.BidId);
            Wins.Remember(outcome);
        }
        else if (!losses.TryGetValue(outcome.BidId, out var known) || outcome.AddsTo(known))
        {
            losses[outcome.BidId] = outcome;
        }
    }

    /// <summary>Takes note of when a logged bid was made, and when its ticket expires.</summary>
    public void Track(in LogRecord record)
    {
        newestBid = Math.Max(newestBid, record.Issued.Time);
        var expiry = record.Issued.Deadlines.ExpiresAt;
        var spacing = 1 + ((expiry - record.Issued.Time) / MilestonesPerWindow);
        for (var i = milestones.Count - 1; i >= 0; i--)
        {
            if (Math.Abs(expiry - milestones[i].First) >= spacing)
                continue;
            milestones[i] = milestones[i] with { Last = Math.Max(milestones[i].Last, expiry) };
            return;
        }

        milestones.Add(new(expiry, expiry));
    }

    public void Raise(Horizons horizons)
    {
        Horizons = Horizons.RaisedTo(horizons);
        milestones.RemoveAll(milestone => milestone.Last < Horizons.Wins);
    }

    /// <summary>The horizons of a batch that is written now.</summary>
    public Horizons HorizonsAt(long now)
    {
        var horizons = Horizons;
        foreach (var milestone in milestones)
            horizons = horizons.RaisedTo(new() { Wins = milestone.Last < now ? milestone.Last + 1 : 0 });
        return horizons;
    }

    /// <summary>Frees what has expired, now and then, but not what a fit has still to ask about.</summary>
    public void Sweep(long neededFrom)
    {
        if (losses.Count + Wins.Unspilled < sweepAt && losses.Count < maxLosses)
            return;
        var expired = Math.Min(Horizons.Wins, neededFrom);
        Wins.ForgetBefore(expired);
        ForgetLossesBefore(expired);
        if (losses.Count > maxLosses - (maxLosses / 8))
        {
            long[] sample =
            [
                .. losses
                    .Values.Where((_, i) => i % (1 + (maxLosses / 4096)) == 0)
                    .Select(loss => loss.ExpiresAt)
                    .Order(),
            ];
            var firstKept = sample[sample.Length / 4] + 1;
            Raise(new() { Losses = firstKept, LossesBidBy = newestBid });
            ForgetLossesBefore(firstKept);
        }

        sweepAt = Math.Max(FirstSweep, 2 * (losses.Count + Wins.Unspilled));
    }

    private void ForgetLossesBefore(long expiry)
    {
        foreach (var loss in losses.Values.Where(loss => loss.ExpiresAt < expiry))
            losses.Remove(loss.BidId);
    }

    [ProtoContract]
    internal readonly record struct Milestone(
        [property: ProtoMember(1)] long First,
        [property: ProtoMember(2)] long Last
    );

    /// <summary>The memory in a checkpoint.</summary>
    [ProtoContract]
    internal sealed record Stored
    {
        [ProtoMember(1)]
        public KnownOutcomes Wins { get; init; } = new();

        [ProtoMember(2)]
        public OutcomeFile[] Files { get; init; } = [];

        [ProtoMember(3)]
        public KnownOutcomes Losses { get; init; } = new();

        [ProtoMember(4)]
        public List<Milestone> Milestones { get; init; } = [];

        [ProtoMember(5)]
        public Horizons Horizons { get; init; }

        [ProtoMember(6)]
        public long NewestBid { get; init; }
    }
}
