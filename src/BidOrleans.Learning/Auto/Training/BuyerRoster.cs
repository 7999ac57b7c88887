namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// Seats the buyers whose outcomes a model learns, and keeps each one's <see cref="Tactics"/> in the model up to date.
/// </summary>
[ProtoContract]
internal sealed class BuyerRoster
{
    /// <summary>
    /// When every seat is taken, a buyer that has been silent for this many outcomes gives up its own.
    /// </summary>
    private const long LongSilence = 100_000;

    [ProtoMember(1)]
    private List<Buyer> buyers = [];
    private PriceModel model = null!;
    private TableTrainer table = null!;

    /// <summary>
    /// For every member that finds no seat. Their outcomes teach the model all but a link to their values.
    /// </summary>
    private Buyer? standing;
    private int lastSeat;

    /// <summary>A roster for a model whose buyers' records were lost.</summary>
    public static BuyerRoster Over(PriceModel model, TableTrainer table) =>
        new BuyerRoster
        {
            buyers = model.Buyers.ConvertAll(tactics => new Buyer { Blend = BlendSelector.Near(tactics) }),
        }.Attach(model, table);

    public BuyerRoster Attach(PriceModel model, TableTrainer table)
    {
        StoredModel.Require(buyers.Count == model.Buyers.Count, "buyers");
        (this.model, this.table) = (model, table);
        return this;
    }

    /// <summary>The buyer that was heard from last, if any has a seat.</summary>
    public Buyer? Latest => buyers.MaxBy(buyer => buyer.HeardAt);

    /// <summary>A member's seat, which it is given if it has none and there is room.</summary>
    public Seat SeatOf(uint member)
    {
        if (lastSeat < 0 || lastSeat >= buyers.Count || model.Buyers[lastSeat].Member != member)
            lastSeat = Find(member);
        if (lastSeat == PriceModel.Stranger)
            return new(lastSeat, standing ??= new(), model.TacticsAt(lastSeat));
        buyers[lastSeat].HeardAt = model.Outcomes;
        return new(lastSeat, buyers[lastSeat], model.Buyers[lastSeat]);
    }

    /// <summary>
    /// Whether a regression is to learn from a buyer. One that cannot tell buyers' values apart is kept from a buyer
    /// that it does not suit, for as long as another bids by it.
    /// </summary>
    public bool Teaches(in Seat seat, PriceAxis axis)
    {
        if (seat.Number == PriceModel.Stranger)
            return axis != PriceAxis.Margin;
        if (buyers.Count == 1 || axis is PriceAxis.Markup or PriceAxis.Linked || !seat.Buyer.Neglects((int)axis))
            return true;
        foreach (var tactics in model.Buyers)
        {
            if (tactics.Shares[(int)axis] > 0)
                return false;
        }

        return true;
    }

    /// <summary>Counts an outcome that was scored, and says whether that brought new tactics.</summary>
    public bool CountScore(in Seat seat)
    {
        if (seat.Number == PriceModel.Stranger || !seat.Buyer.CountScore())
            return false;
        model.Buyers[seat.Number] = seat.Buyer.Review(seat.Number, model);
        return true;
    }

    private int Find(uint member)
    {
        var seat = model.SeatOf(member);
        if (seat == PriceModel.Stranger)
            return Admit(member);

        // The first member to be heard from takes over a model that knows no names.
        if (model.Buyers[seat].Member != member)
            model.Buyers[seat] = model.Buyers[seat] with { Member = member };
        return seat;
    }

    private int Admit(uint member)
    {
        var seat = buyers.Count < ValueKnots.MaxSeats ? buyers.Count : Vacate();
        if (seat == PriceModel.Stranger)
            return seat;
        var tactics = Tactics.ForStranger(model.Buyers) with { Member = member };
        var buyer = new Buyer { Blend = seat == 0 ? new() : BlendSelector.Near(tactics) };
        if (seat == buyers.Count)
        {
            buyers.Add(buyer);
            model.Buyers.Add(tactics);
        }

        buyers[seat] = buyer;
        model.Buyers[seat] = tactics;
        return seat;
    }

    /// <summary>The first seat is never given up, as the shared weights hold the trend of its values.</summary>
    private int Vacate()
    {
        var seat = Enumerable.Range(1, buyers.Count - 1).MinBy(other => buyers[other].HeardAt);
        if (model.Outcomes - buyers[seat].HeardAt < LongSilence)
            return PriceModel.Stranger;
        table.Drop(key =>
            TermKey.Field(key) == ValueKnots.BroadField(seat) || TermKey.Field(key) == ValueKnots.FineField(seat)
        );
        return seat;
    }
}

/// <summary>A buyer, its place in the model or <see cref="PriceModel.Stranger"/>, and how it bids now.</summary>
internal readonly record struct Seat(int Number, Buyer Buyer, Tactics Tactics);
