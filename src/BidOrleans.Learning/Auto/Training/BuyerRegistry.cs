namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// Gives each buyer of a model an index, and keeps each buyer's <see cref="BuyerStrategy"/> in the model up to date.
/// </summary>
[ProtoContract]
internal sealed class BuyerRegistry
{
    /// <summary>
    /// When every index is taken, a buyer that has been silent for this many outcomes loses its index.
    /// </summary>
    private const long LongSilence = 100_000;

    [ProtoMember(1)]
    private List<Buyer> buyers = [];
    private PriceModel model = null!;
    private TableTrainer table = null!;

    /// <summary>
    /// Shared by the members that get no index. The model learns from their outcomes, but not from their values.
    /// </summary>
    private Buyer? unindexed;
    private int lastIndex;

    /// <summary>A registry for a model whose buyers' records were lost.</summary>
    public static BuyerRegistry Over(PriceModel model, TableTrainer table) =>
        new BuyerRegistry
        {
            buyers = model.Buyers.ConvertAll(strategy => new Buyer { Blend = BlendSelector.Near(strategy) }),
        }.Attach(model, table);

    public BuyerRegistry Attach(PriceModel model, TableTrainer table)
    {
        StoredModel.Require(buyers.Count == model.Buyers.Count, "buyers");
        (this.model, this.table) = (model, table);
        return this;
    }

    /// <summary>The buyer that was heard from last, if there is any.</summary>
    public Buyer? Latest => buyers.MaxBy(buyer => buyer.HeardAt);

    /// <summary>Finds a member, and gives it an index if it has none and there is room.</summary>
    public IndexedBuyer Find(uint member)
    {
        if (lastIndex < 0 || lastIndex >= buyers.Count || model.Buyers[lastIndex].Member != member)
            lastIndex = IndexOf(member);
        if (lastIndex == PriceModel.UnknownBuyer)
            return new(lastIndex, unindexed ??= new(), model.StrategyOf(lastIndex));
        buyers[lastIndex].HeardAt = model.Outcomes;
        return new(lastIndex, buyers[lastIndex], model.Buyers[lastIndex]);
    }

    /// <summary>
    /// Whether a regression learns from this buyer's outcomes. A regression that cannot tell buyers' values apart
    /// ignores a buyer that skips it, as long as any other buyer bids by it.
    /// </summary>
    public bool Trains(in IndexedBuyer buyer, PriceAxis axis)
    {
        if (buyer.Index == PriceModel.UnknownBuyer)
            return axis != PriceAxis.Margin;
        if (buyers.Count == 1 || axis is PriceAxis.Markup or PriceAxis.Linked || !buyer.State.Skips((int)axis))
            return true;
        foreach (var strategy in model.Buyers)
        {
            if (strategy.Shares[(int)axis] > 0)
                return false;
        }

        return true;
    }

    /// <summary>Counts an outcome that was scored, and says whether that brought a new strategy.</summary>
    public bool CountScore(in IndexedBuyer buyer)
    {
        if (buyer.Index == PriceModel.UnknownBuyer || !buyer.State.CountScore())
            return false;
        model.Buyers[buyer.Index] = buyer.State.Review(buyer.Index, model);
        return true;
    }

    private int IndexOf(uint member)
    {
        var index = model.IndexOf(member);
        if (index == PriceModel.UnknownBuyer)
            return Admit(member);

        // A model whose only buyer has no name gives that buyer the name of the first member to report.
        if (model.Buyers[index].Member != member)
            model.Buyers[index] = model.Buyers[index] with { Member = member };
        return index;
    }

    private int Admit(uint member)
    {
        var index = buyers.Count < ValueKnots.MaxBuyers ? buyers.Count : Evict();
        if (index == PriceModel.UnknownBuyer)
            return index;
        var strategy = BuyerStrategy.ForUnknownBuyer(model.Buyers) with { Member = member };
        var buyer = new Buyer { Blend = index == 0 ? new() : BlendSelector.Near(strategy) };
        if (index == buyers.Count)
        {
            buyers.Add(buyer);
            model.Buyers.Add(strategy);
        }

        buyers[index] = buyer;
        model.Buyers[index] = strategy;
        return index;
    }

    /// <summary>The first buyer is never evicted, as the shared weights hold the trend of its values.</summary>
    private int Evict()
    {
        var index = Enumerable.Range(1, buyers.Count - 1).MinBy(other => buyers[other].HeardAt);
        if (model.Outcomes - buyers[index].HeardAt < LongSilence)
            return PriceModel.UnknownBuyer;
        table.Drop(key =>
            TermKey.Field(key) == ValueKnots.BroadField(index) || TermKey.Field(key) == ValueKnots.FineField(index)
        );
        return index;
    }
}

/// <summary>A buyer, its index in the model or <see cref="PriceModel.UnknownBuyer"/>, and how it bids now.</summary>
internal readonly record struct IndexedBuyer(int Index, Buyer State, BuyerStrategy Strategy);
