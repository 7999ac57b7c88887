using BidOrleans.Learning.Proof;

namespace BidOrleans.Journal;

/// <summary>
/// The auctions of a holdout, and in shadow mode what our bids would have earned in them. A silo counts auctions in a
/// book of its own, and sends that to the campaign. What each arm really won is in the <see cref="ArmBook"/>.
/// </summary>
[ProtoContract]
internal sealed class HoldoutBook
{
    /// <summary>
    /// The oldest epoch is settled when there are more than this, by which time its bids have stopped waiting.
    /// </summary>
    private const int MaxEpochs = 16;
    private const int EpochsPerWait = 4;

    /// <summary>
    /// Shadow bids whose silence is a loss, by when that is so. Until then they are left out, wins and all.
    /// </summary>
    [ProtoMember(5)]
    private readonly SortedDictionary<long, Counterfactual> epochs = [];

    [ProtoMember(4)]
    private readonly Counterfactual settled = new();

    [ProtoMember(3)]
    private long settledThrough;

    /// <summary>When the comparison began. Earlier bids are no part of it.</summary>
    [ProtoMember(1)]
    public long Since { get; init; }

    [ProtoMember(2)]
    public Dictionary<Arm, ArmAuctions> Auctions { get; init; } = [];

    /// <summary>The share of the shadow auctions that have had no outcome, and whose silence says nothing.</summary>
    public double UnheardShare =>
        Auctions.GetValueOrDefault(Arm.Shadow).Count is > 0 and var all
            ? 1 - ((settled.Auctions + epochs.Values.Sum(tally => tally.Auctions)) / all)
            : 0;

    /// <summary>The shadow bids that are no longer waiting for a notice.</summary>
    public Counterfactual ShadowAt(long now)
    {
        var sum = new Counterfactual();
        sum.Add(settled);
        foreach (var (_, tally) in epochs.Where(epoch => epoch.Key <= now))
            sum.Add(tally);
        return sum;
    }

    /// <summary>
    /// On a silo: counts an auction. In shadow mode, a bid that may never get a notice is entered as a loss until it
    /// does.
    /// </summary>
    public void AddAuction(in IssuedBid bid, bool isPlaced)
    {
        var weight = 1 / bid.Arm.Chance;
        AddTo(bid.Arm.Arm, new(Count: 1, weight, weight * weight));
        if (bid.Arm.Arm == Arm.Shadow && (bid.IsSilenceTracked || !isPlaced))
            TallyOf(bid).Add(AsSilentLoss(bid), bid.Arm.OurBid(bid.Auction.Value));
    }

    public void Add(HoldoutBook auctions)
    {
        foreach (var (arm, more) in auctions.Auctions)
            AddTo(arm, more);
        settled.Add(auctions.settled);
        foreach (var (epoch, tally) in auctions.epochs)
            TallyOf(epoch).Add(tally);
    }

    public void AddOutcome(in LogRecord outcome)
    {
        if (outcome.Issued.Arm.Arm == Arm.Shadow && outcome.Issued.Time >= Since)
            AddShadowOutcome(outcome);
    }

    /// <summary>
    /// A ticket may have no floor, and its bid was at or above it, so only a bid that was not placed keeps one.
    /// </summary>
    private static PastAuction AsSilentLoss(in IssuedBid bid)
    {
        var floor = bid.Price < bid.Auction.Floor ? bid.Auction.Floor : 0;
        return new(bid.Auction.Value, floor, bid.Price, Won: false, Price: double.NaN, bid.SpendPerPrice);
    }

    private static PastAuction AsHeard(in LogRecord record, OutcomeKind kind, double bid, double price)
    {
        var won = kind == OutcomeKind.Win;
        var believedPrice = Observation.Contradicts(bid, won, price) ? double.NaN : price;
        return AsSilentLoss(record.Issued) with { Bid = bid, Won = won, Price = believedPrice };
    }

    /// <summary>Takes the auction out as it was last entered, and enters it as it is now known.</summary>
    private void AddShadowOutcome(in LogRecord outcome)
    {
        var tally = TallyOf(outcome.Issued);
        var ourBid = outcome.Issued.Arm.OurBid(outcome.Issued.Auction.Value);

        // What is lost for another reason than price would have been lost at our price too.
        Quote? OurBidIf(OutcomeKind kind) => kind == OutcomeKind.OtherLoss ? null : ourBid;

        if (outcome.Revision.Before is { } before)
        {
            var earlier = AsHeard(
                outcome,
                before,
                outcome.Revision.EarlierBid ?? outcome.Bid,
                outcome.Revision.EarlierPrice ?? double.NaN
            );
            tally.Remove(earlier, OurBidIf(before));
        }
        else if (outcome.Issued.IsSilenceTracked)
        {
            tally.Remove(AsSilentLoss(outcome.Issued), ourBid);
        }

        tally.Add(AsHeard(outcome, outcome.Kind, outcome.Bid, outcome.Heard.MinToWin), OurBidIf(outcome.Kind));
    }

    private void AddTo(Arm arm, in ArmAuctions more)
    {
        var sum = Auctions.GetValueOrDefault(arm);
        Auctions[arm] = new(sum.Count + more.Count, sum.Weight + more.Weight, sum.SquaredWeight + more.SquaredWeight);
    }

    private Counterfactual TallyOf(in IssuedBid bid)
    {
        if (bid.Deadlines.LossAt == 0)
            return settled;
        var wait = bid.Deadlines.LossAt - bid.Time;
        var width = 1L << (int)Math.Log2(Math.Max(256, wait / EpochsPerWait));
        return TallyOf(epoch: ((bid.Deadlines.LossAt / width) + 1) * width);
    }

    private Counterfactual TallyOf(long epoch)
    {
        if (epoch <= settledThrough)
            return settled;
        if (epochs.TryGetValue(epoch, out var tally))
            return tally;
        epochs[epoch] = new();
        if (epochs.Count > MaxEpochs)
        {
            (settledThrough, var oldest) = epochs.First();
            settled.Add(oldest);
            epochs.Remove(settledThrough);
        }

        return TallyOf(epoch);
    }
}

/// <summary>The auctions of one arm. Each has a weight of 1 over its chance of being in the arm.</summary>
[ProtoContract]
internal readonly record struct ArmAuctions(
    [property: ProtoMember(1)] long Count,
    [property: ProtoMember(2)] double Weight,
    [property: ProtoMember(3)] double SquaredWeight
);
