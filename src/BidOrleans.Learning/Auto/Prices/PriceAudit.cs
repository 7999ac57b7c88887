using System.Runtime.InteropServices;
using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Auto.Prices;

/// <summary>
/// Judges whether reported prices can be believed, by holding them against the wins and losses, which can. Dropping
/// only the prices that contradict their outcome would leave a biased rest, so a fault voids all the prices of the
/// auctions that it touches: those of a suspect category, such as one exchange, or else everyone's.
/// </summary>
[ProtoContract]
internal sealed class PriceAudit
{
    /// <summary>Outcomes are judged this many at a time, before any of them is learned.</summary>
    private const int BatchSize = 256;

    /// <summary>
    /// A fault takes a while to prove, so it also voids this many outcomes before it that are not yet learned.
    /// </summary>
    private const int Lookback = 8192;
    private const int MaxCategories = 256;
    private const int MaxSuspects = 16;

    /// <summary>A category with less than this share of the prices gives up its record when room is needed.</summary>
    private const float LeastShare = 0.01f;
    private const int PricesBetweenPurges = 2048;

    /// <summary>After this many outcomes with no price, there is nothing left to warn of.</summary>
    private const int UnpricedUntilCleared = 20_000;
    private const int LostTiesToBelieve = 3;

    [ProtoMember(1)]
    private readonly KnownPrices known = new();

    [ProtoMember(2)]
    private readonly List<Suspect> suspects = [];

    /// <summary>
    /// The categories that have a record. Their records, like the overall one, leave out the suspects' auctions.
    /// </summary>
    [ProtoMember(3)]
    private KeyIndex categories = new([]);

    [ProtoMember(4)]
    private List<PriceRecord> records = [];

    [ProtoMember(5)]
    private PriceRecord overall;

    [ProtoMember(6)]
    private Counts counts;

    /// <summary>Whether bids have lost at exactly the price to beat, so that a bid must pass a price to win.</summary>
    public bool LosesTies => counts.LostTies >= LostTiesToBelieve;

    /// <summary>Whether so many wins are ties that there would be no novel bids by which to notice an echo.</summary>
    public bool NeedsProbes => overall.Wins.Signs.Novel < overall.Wins.Signs.Priced / 4;

    public string[] Warnings =>
        overall.IsFaulty
            ? [overall.Fault.Warning()]
            : [.. suspects.Select(suspect => suspect.Record.Fault.Warning(suspect.Category)).Distinct()];

    [ProtoAfterDeserialization]
    public void Check() =>
        StoredModel.Require(
            records.Count == categories.Count && suspects.TrueForAll(suspect => suspect.Record.IsFaulty),
            "audit of prices"
        );

    /// <summary>Judges the next outcomes, and takes from them each price that cannot be believed.</summary>
    public void Filter(Span<Observation> outcomes)
    {
        for (var start = 0; start < outcomes.Length; start += BatchSize)
        {
            var batch = outcomes.Slice(start, Math.Min(BatchSize, outcomes.Length - start));
            var wasFaulty = overall.IsFaulty;
            foreach (ref readonly var outcome in batch)
                Record(outcome);
            var isFaulty = wasFaulty || overall.IsFaulty;
            var isNewFault = FindSuspect() | (isFaulty && !wasFaulty);
            var from = isNewFault ? Math.Max(0, start - Lookback) : start;
            foreach (ref var outcome in outcomes[from..(start + batch.Length)])
            {
                var isVoid = isFaulty || SuspectIn(outcome.Auction) >= 0;
                outcome = isVoid ? outcome.WithoutPrice() : outcome.WithoutContradiction();
            }

            FadeAndPurge();
        }
    }

    private void Record(in Observation outcome)
    {
        counts.Unpriced = outcome.IsPriced ? 0 : counts.Unpriced + 1;
        if (overall.Priced == 0 && suspects.Count == 0 && !outcome.IsPriced)
            return;
        var isNovel = outcome.Bid > outcome.Auction.Floor * (1 + (2 * Observation.Tick)) && !known.Covers(outcome.Bid);
        var signs = PriceSigns.Of(outcome, isNovel);
        if (outcome.IsPriced && signs.Echoes == 0)
            known.Add(outcome.Price);
        if (SuspectIn(outcome.Auction) is >= 0 and var suspect)
        {
            CollectionsMarshal.AsSpan(suspects)[suspect].Add(outcome.Won, isNovel, signs);
            return;
        }

        if (outcome.IsLostTie && !isNovel && !overall.IsFaulty && !LosesTies)
            counts.LostTies++;
        counts.SincePurge += outcome.IsPriced ? 1 : 0;
        overall.Add(outcome.Won, isNovel, signs);
        foreach (var feature in outcome.Auction.Features.Span)
        {
            if (!feature.IsNumeric && RecordOf(feature.Key) is >= 0 and var at)
                CollectionsMarshal.AsSpan(records)[at].Add(outcome.Won, isNovel, signs);
        }
    }

    private int SuspectIn(in Auction auction)
    {
        for (var suspect = 0; suspect < suspects.Count; suspect++)
        {
            var category = CollectionsMarshal.AsSpan(suspects)[suspect].Category;
            foreach (var feature in auction.Features.Span)
            {
                if (feature.Key == category)
                    return suspect;
            }
        }

        return -1;
    }

    private int RecordOf(ulong category)
    {
        var at = categories.Find(category);
        if (at >= 0 || categories.Count == MaxCategories)
            return at;
        records.Add(default);
        return categories.Add(category);
    }

    /// <summary>
    /// Returns whether there is a new one. The other records hold its faults too, so they start again.
    /// </summary>
    private bool FindSuspect()
    {
        var worst = -1;
        var mostEvidence = 0.0;
        var all = CollectionsMarshal.AsSpan(records);
        for (var at = 0; at < all.Length && suspects.Count < MaxSuspects; at++)
        {
            var evidence = all[at].FaultEvidence(overall);
            if (evidence <= mostEvidence)
                continue;
            worst = at;
            mostEvidence = evidence;
        }

        if (worst < 0)
            return false;
        suspects.Add(new() { Category = categories.Keys[worst], Record = all[worst] });
        all.Clear();
        overall = default;
        return true;
    }

    private void FadeAndPurge()
    {
        foreach (ref var suspect in CollectionsMarshal.AsSpan(suspects))
            suspect.Record.Fade(suspect.Record.HasFullWins, suspect.Record.HasFullLosses);
        suspects.RemoveAll(suspect => !suspect.Record.IsFaulty || suspect.Unpriced > UnpricedUntilCleared);

        // All fade together, so that a category can be compared with the rest.
        var wins = overall.HasFullWins;
        var losses = overall.HasFullLosses;
        overall.Fade(wins, losses);
        foreach (ref var record in wins || losses ? CollectionsMarshal.AsSpan(records) : [])
            record.Fade(wins, losses);

        if (counts.Unpriced > UnpricedUntilCleared)
        {
            overall = default;
            suspects.Clear();
            KeepRecords(_ => false);
            counts.Unpriced = 0;
        }
        else if (counts.SincePurge > PricesBetweenPurges)
        {
            KeepRecords(at => records[at].Priced >= LeastShare * overall.Priced);
        }
    }

    private void KeepRecords(Func<int, bool> stays)
    {
        int[] kept = [.. Enumerable.Range(0, records.Count).Where(stays)];
        categories = new(Array.ConvertAll(kept, at => categories.Keys[at]));
        records = [.. kept.Select(at => records[at])];
        counts.SincePurge = 0;
    }

    [ProtoContract]
    private struct Suspect
    {
        [ProtoMember(1)]
        public ulong Category;

        [ProtoMember(2)]
        public PriceRecord Record;

        /// <summary>Its outcomes since the last one with a price.</summary>
        [ProtoMember(3)]
        public long Unpriced;

        public void Add(bool won, bool isNovel, in PriceSigns signs)
        {
            Record.Add(won, isNovel, signs);
            Unpriced = signs.Priced > 0 ? 0 : Unpriced + 1;
        }
    }

    [ProtoContract]
    private struct Counts
    {
        [ProtoMember(1)]
        public int Unpriced;

        [ProtoMember(2)]
        public int SincePurge;

        [ProtoMember(3)]
        public int LostTies;
    }
}
