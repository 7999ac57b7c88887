using BidOrleans.Learning.Proof;

namespace BidOrleans.Journal;

/// <summary>
/// The sums of a holdout. A silo counts auctions in a book of its own and sends it to the campaign, whose book adds the
/// outcomes. The lift needs only the counts and the wins, so it does not matter which losses are heard of.
/// </summary>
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
    private readonly SortedDictionary<long, Counterfactual> epochs = [];
    private Counterfactual settled = new();
    private long settledThrough;

    /// <summary>When the comparison began. Earlier bids are no part of it.</summary>
    public long Since { get; private set; }

    public ArmSums Shaded { get; private set; }

    public ArmSums HeldOut { get; private set; }

    public ArmSums Shadow { get; private set; }

    /// <summary>The share of the shadow auctions that have had no outcome, and whose silence says nothing.</summary>
    public double UnheardShare =>
        Shadow.Auctions == 0
            ? 0
            : 1 - ((settled.Auctions + epochs.Values.Sum(tally => tally.Auctions)) / Shadow.Auctions);

    public static HoldoutBook From(long since) => new() { Since = since };

    public static HoldoutBook Decode(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var book = new HoldoutBook
        {
            Since = reader.ReadInt64(),
            Shaded = reader.ReadValue<ArmSums>(),
            HeldOut = reader.ReadValue<ArmSums>(),
            Shadow = reader.ReadValue<ArmSums>(),
            settledThrough = reader.ReadInt64(),
            settled = Counterfactual.Read(reader),
        };
        foreach (var epoch in reader.ReadArray<long>())
            book.epochs[epoch] = Counterfactual.Read(reader);
        return book;
    }

    public byte[] Encode()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Since);
        writer.WriteValue(Shaded);
        writer.WriteValue(HeldOut);
        writer.WriteValue(Shadow);
        writer.Write(settledThrough);
        settled.Write(writer);
        writer.WriteArray<long>([.. epochs.Keys]);
        foreach (var tally in epochs.Values)
            tally.Write(writer);
        return bytes.ToArray();
    }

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
        AddTo(bid.Arm.Arm, ArmSums.OfAuction(ChanceOf(bid)));
        if (bid.Arm.Arm == Arm.Shadow && (bid.Deadlines.LossAt > 0 || !isPlaced))
            TallyOf(bid).Add(AsSilentLoss(bid), bid.Arm.OurBid(bid.Auction.Value));
    }

    public void Add(HoldoutBook auctions)
    {
        Shaded += auctions.Shaded;
        HeldOut += auctions.HeldOut;
        Shadow += auctions.Shadow;
        settled.Add(auctions.settled);
        foreach (var (epoch, tally) in auctions.epochs)
            TallyOf(epoch).Add(tally);
    }

    public void AddOutcome(in LogRecord outcome)
    {
        if (outcome.Issued.Arm.Arm == Arm.None || outcome.Issued.Time < Since)
            return;
        if (outcome.Kind == OutcomeKind.Win)
            AddWin(outcome);
        if (outcome.Issued.Arm.Arm == Arm.Shadow)
            AddShadowOutcome(outcome);
    }

    private static double ChanceOf(in IssuedBid bid) => bid.Arm.Arm == Arm.Shadow ? 1 : bid.Arm.Chance;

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

    /// <summary>A repeat that corrects a win's price takes the win out at its earlier price first.</summary>
    private void AddWin(in LogRecord win)
    {
        var earned = Earnings.OfWin(win.Issued.Auction.Value, win.Cost, win.Issued.SpendPerPrice);
        AddTo(win.Issued.Arm.Arm, ArmSums.OfWin(ChanceOf(win.Issued), earned));
        if (win.NewWins > 0)
            return;
        var earlier = Earnings.OfWin(
            win.Issued.Auction.Value,
            win.Revision.EarlierBid ?? win.Cost,
            win.Issued.SpendPerPrice
        );
        AddTo(win.Issued.Arm.Arm, ArmSums.OfWin(ChanceOf(win.Issued), -1 * earlier));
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
        else if (outcome.Issued.Deadlines.LossAt > 0)
        {
            tally.Remove(AsSilentLoss(outcome.Issued), ourBid);
        }

        tally.Add(AsHeard(outcome, outcome.Kind, outcome.Bid, outcome.Heard.MinToWin), OurBidIf(outcome.Kind));
    }

    private void AddTo(Arm arm, in ArmSums more)
    {
        if (arm == Arm.Shaded)
            Shaded += more;
        else if (arm == Arm.Holdout)
            HeldOut += more;
        else
            Shadow += more;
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
