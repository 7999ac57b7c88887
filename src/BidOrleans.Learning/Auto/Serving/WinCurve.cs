using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace BidOrleans.Learning.Auto.Serving;

/// <summary>A model's chance of winning one auction, at any bid. It lives on the stack.</summary>
[SkipLocalsInit]
internal struct WinCurve<TKernel>
    where TKernel : IKernel
{
    private const int Block = IKernel.Block;
    private const int MaxRounds = 6;

    /// <summary>
    /// Each cell has at least this mass before the landscape acts, so that a spike can grow where the smooth curve has
    /// nothing.
    /// </summary>
    private const float LeastMass = 1e-3f;

    private readonly PriceModel model;
    private readonly double floor;
    private readonly float steepness;
    private CurveList curves;
    private int curveCount;

    /// <summary>The smooth curve at each cell's upper edge.</summary>
    private CellList smooth;

    /// <summary>The same, as the landscape corrects it.</summary>
    private CellList corrected;

    /// <summary>A curve with no parts yet.</summary>
    public WinCurve(PriceModel model, double floor, float steepness)
    {
        Unsafe.SkipInit(out curves);
        Unsafe.SkipInit(out smooth);
        Unsafe.SkipInit(out corrected);
        this.model = model;
        this.floor = floor;
        this.steepness = steepness;
    }

    /// <summary>The curve on which a buyer's bids are chosen, blended as its strategy says.</summary>
    public WinCurve(PriceModel model, int buyerIndex, BuyerStrategy strategy, in Auction auction)
        : this(model, auction.Floor, strategy.SteepnessAt(auction.Value))
    {
        Span<Term> terms = stackalloc Term[FeatureEncoder.MaxTerms(auction.Features.Length)];
        terms = terms[..model.Encoder.Encode(auction, buyerIndex, terms, out var common)];
        model.Table.LookUp(terms);
        var belief = model.Table.Sum(terms);
        for (var r = 0; r < PriceModel.RegressionCount; r++)
        {
            if (strategy.Shares[r] == 0)
                continue;
            var regression = model.Regressions[r];
            Add(
                regression.Predict(auction, belief, regression.NumbersOf(common, model.Encoder), model.Encoder).Curve,
                strategy.Shares[r]
            );
        }

        if (strategy.LandscapeShare > 0)
            Correct(terms, strategy.LandscapeShare, stackalloc float[PriceCells.Count]);
    }

    /// <summary>It may be lowered once the landscape has been applied.</summary>
    public float LandscapeShare { readonly get; set; }

    private readonly PriceCells Cells => model.Landscape.Cells;

    public void Add(in SmoothCurve curve, float share) => curves[curveCount++] = curve.Times(share);

    /// <summary>
    /// Applies the landscape, once the regressions have been added, and writes the mass that it gives each cell.
    /// </summary>
    public void Correct(scoped ReadOnlySpan<Term> terms, float share, scoped Span<float> masses)
    {
        LandscapeShare = share;
        var landscape = model.Landscape;
        var first = Cells.FirstAbove(floor);
        var last = Cells.Last;

        // Every edge under the floor is raised to it, which leaves the cells there with no mass.
        Span<float> prices = stackalloc float[PriceCells.Count];
        landscape.Edges.CopyTo(prices);
        prices[..first].Fill(model.Encoder.InUnits(floor));
        Span<float> chances = smooth;
        var from = (first - 1) / Block * Block;
        var to = (last + Block - 1) / Block * Block;
        SmoothAt(prices[from..to], chances[from..to]);
        chances[..from].Fill(chances[from]);
        chances[last..].Fill(1);

        masses.Clear();
        masses[0] = chances[0] + LeastMass;
        var open = masses[first..(last + 1)];
        TensorPrimitives.Subtract(chances[first..(last + 1)], chances[(first - 1)..last], open);
        TensorPrimitives.Add(open, LeastMass, open);

        var logits = prices;
        landscape.Row(0).CopyTo(logits);
        var rows = model.Table.LandscapeRows;
        foreach (ref readonly var term in terms)
        {
            if (term.Row >= 0 && rows[term.Row] > 0)
                TKernel.AddRow(landscape.Row(rows[term.Row]), term.Curved, logits);
        }

        TKernel.Tilt(masses, logits);
        masses.CopyTo(corrected);
        TKernel.Accumulate(corrected);
    }

    public readonly double At(double bid)
    {
        var chance = SmoothAt(bid);
        return Math.Clamp(LandscapeShare > 0 ? Corrected(bid, chance) : chance, 0, 1);
    }

    /// <summary>The chance at a bid by the regressions alone.</summary>
    public readonly float SmoothAt(double bid)
    {
        float chance = 0;
        for (var c = 0; c < curveCount; c++)
            chance += curves[c].At(model.Encoder.InUnits(bid));
        return chance;
    }

    /// <summary>
    /// The chance at a bid once the landscape has had its share, given the smooth curve's chance there.
    /// </summary>
    public readonly float Corrected(double bid, float smoothChance)
    {
        var cell = bid > floor ? Cells.CellOf(bid) : 0;
        if (cell == 0 || bid == Cells.Edges[cell])
            return float.Lerp(smooth[cell], corrected[cell], LandscapeShare);
        var (offset, gain) = Within(cell);
        return offset + (gain * smoothChance);
    }

    /// <summary>The share of a cell's mass that is at or under a price within it.</summary>
    public readonly float ShareUpTo(int cell, double price)
    {
        if (price >= Cells.Edges[cell])
            return 1;
        var across = (SmoothAt(price) - smooth[cell - 1]) / (smooth[cell] - smooth[cell - 1] + LeastMass);
        return (1 - Cells.Spikes[cell]) * float.ClampNative(across, 0, 1);
    }

    /// <summary>The bid from the floor to <paramref name="value"/> with the most expected surplus.</summary>
    public readonly Quote Best(double value)
    {
        var best = LandscapeShare > 0 ? BestNearEdges(value) : BestOfSmooth(value);
        return steepness == 1 ? best : best with { WinProbability = Math.Pow(best.WinProbability, 1 / steepness) };
    }

    /// <summary>An error in a bid matters in proportion to the bid or to its margin, whichever is less.</summary>
    private static double ScaleOf(double bid, double value) => Math.Min(value - bid, bid > 0 ? bid : value);

    /// <summary>How many steps from the middle of three points the surplus peaks.</summary>
    private static float PeakOffset(float value, scoped ReadOnlySpan<float> prices, scoped ReadOnlySpan<float> chances)
    {
        var middle = (value - prices[1]) * chances[1];
        var fallBefore = middle - ((value - prices[0]) * chances[0]);
        var fallAfter = middle - ((value - prices[2]) * chances[2]);
        return fallBefore + fallAfter > 0
            ? Math.Clamp((fallBefore - fallAfter) / (fallBefore + fallAfter), -1, 1) / 2
            : 0;
    }

    private readonly void SmoothAt(scoped ReadOnlySpan<float> prices, scoped Span<float> chances)
    {
        chances.Clear();
        for (var c = 0; c < curveCount; c++)
            TKernel.AddCurve(curves[c], prices, chances);
    }

    /// <summary>Turns chances into those that a bid is chosen on.</summary>
    private readonly void Steepen(scoped Span<float> chances)
    {
        if (steepness != 1)
            TKernel.Raise(chances, steepness);
    }

    /// <summary>Inside a cell and short of its edge, the chance is offset + gain·(the smooth curve's).</summary>
    private readonly (float Offset, float Gain) Within(int cell)
    {
        var share = LandscapeShare;
        var spread = (1 - Cells.Spikes[cell]) * (corrected[cell] - corrected[cell - 1]);
        var gain = spread / (smooth[cell] - smooth[cell - 1] + LeastMass);
        return (share * (corrected[cell - 1] - (gain * smooth[cell - 1])), 1 - share + (share * gain));
    }

    /// <summary>Tries ever finer grids, and ends at the peak of the parabola through the best three points.</summary>
    private readonly Quote BestOfSmooth(double value)
    {
        const double FineEnough = 0.1;
        Span<float> prices = stackalloc float[Block];
        Span<float> chances = stackalloc float[Block];
        var top = model.Encoder.InUnits(value);
        var low = floor;
        var step = (value - floor) / Block;
        for (var round = 1; ; round++)
        {
            FillGrid(low, step, prices);
            SmoothAt(prices, chances);
            Steepen(chances);
            var at = TKernel.BestSurplus(top, prices, chances);
            var bid = low + (at * step);
            if (round == MaxRounds || (round > 1 && step < FineEnough * ScaleOf(bid, value)))
            {
                if (at is 0 or Block - 1)
                    return new(bid, chances[at]);
                var shift = PeakOffset(top, prices.Slice(at - 1, 3), chances.Slice(at - 1, 3));
                return new(bid + (shift * step), chances[at] + (shift * (chances[at + 1] - chances[at - 1]) / 2));
            }

            low = Math.Max(floor, bid - step);
            step = (Math.Min(value, bid + step) - low) / Block;
        }
    }

    /// <summary>
    /// The best of the floor and the cells' edges, where spikes are, and then of the two cells beside it.
    /// </summary>
    private readonly Quote BestNearEdges(double value)
    {
        var first = Cells.FirstAbove(floor);
        var count = Cells.CellOf(value) - first + 1;
        var padded = (count + Block - 1) / Block * Block;
        var top = model.Encoder.InUnits(value);
        Span<float> prices = stackalloc float[PriceCells.Count];
        Span<float> chances = stackalloc float[PriceCells.Count];
        model.Landscape.Edges.AsSpan(first - 1, count).CopyTo(prices);
        prices[0] = model.Encoder.InUnits(floor);
        prices[count..padded].Fill(top);
        for (var i = 0; i < count; i++)
            chances[i] = float.Lerp(smooth[first - 1 + i], corrected[first - 1 + i], LandscapeShare);
        chances[count..padded].Clear();
        Steepen(chances[..padded]);

        var at = Math.Min(count - 1, TKernel.BestSurplus(top, prices[..padded], chances[..padded]));
        var cell = first - 1 + at;
        var best = new Quote(at == 0 ? floor : Cells.Edges[cell], chances[at]);
        var low = at <= 1 ? floor : Cells.Edges[cell - 1];
        return Refine(best, value, low, Math.Min(value, Cells.Edges[cell + 1]), cell);
    }

    /// <summary>Tries ever finer grids, which lie in <paramref name="cell"/> and the next.</summary>
    private readonly Quote Refine(Quote best, double value, double low, double high, int cell)
    {
        const double FineEnough = 0.02;
        Span<float> prices = stackalloc float[Block];
        Span<float> chances = stackalloc float[Block];
        for (var round = 0; round < MaxRounds; round++)
        {
            var step = (high - low) / (Block + 1);
            FillGrid(low + step, step, prices);
            SmoothAt(prices, chances);
            var split = (int)Math.Clamp((Cells.Edges[cell] - low) / step, 0, Block);
            CorrectWithin(cell, chances[..split]);
            CorrectWithin(cell + 1, chances[split..]);
            Steepen(chances);

            var at = TKernel.BestSurplus(model.Encoder.InUnits(value), prices, chances);
            var candidate = new Quote(low + ((at + 1) * step), chances[at]);
            if ((value - candidate.Bid) * candidate.WinProbability > (value - best.Bid) * best.WinProbability)
                best = candidate;
            if (step < FineEnough * ScaleOf(best.Bid, value))
                break;
            low = Math.Max(low, best.Bid - step);
            high = Math.Min(high, best.Bid + step);
        }

        return best;
    }

    private readonly void CorrectWithin(int cell, scoped Span<float> chances)
    {
        if (chances.IsEmpty)
            return;
        var (offset, gain) = Within(cell);
        foreach (ref var chance in chances)
            chance = offset + (gain * chance);
    }

    private readonly void FillGrid(double start, double step, scoped Span<float> prices)
    {
        var first = model.Encoder.InUnits(start);
        var gap = model.Encoder.InUnits(step);
        for (var i = 0; i < prices.Length; i++)
            prices[i] = first + (i * gap);
    }
}

[InlineArray(PriceModel.RegressionCount)]
internal struct CurveList
{
    private SmoothCurve first;
}

[InlineArray(PriceCells.Count)]
internal struct CellList
{
    private float first;
}
