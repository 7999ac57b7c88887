using System.Runtime.CompilerServices;

namespace BidOrleans.Learning.Auto;

/// <summary>A blend's chance of winning one auction, at any bid. It lives on the stack.</summary>
[SkipLocalsInit]
internal struct WinCurve<TKernel>
    where TKernel : IKernel
{
    private const int Block = IKernel.Block;
    private const int Cells = PriceCells.Count;

    private readonly Blend blend;
    private readonly double value;
    private readonly double floor;
    private readonly int firstCell;
    private readonly int curveCount;
    private CurveList curves;

    /// <summary>The landscape's weighted chance at each cell's upper edge.</summary>
    private CellList cumulative;

    /// <summary>Mixes the experts by <paramref name="shares"/>.</summary>
    public WinCurve(Blend blend, in Auction auction, ReadOnlySpan<float> shares)
    {
        Unsafe.SkipInit(out curves);
        Unsafe.SkipInit(out cumulative);
        (this.blend, value, floor, firstCell) = (
            blend,
            auction.Value,
            auction.Floor,
            blend.Cells.FirstAbove(auction.Floor)
        );
        Span<Term> terms = stackalloc Term[Vocabulary.MaxTerms(auction.Features.Length)];
        terms = terms[..blend.Basis.Vocabulary.Encode(auction, terms)];

        Span<float> heads = stackalloc float[Blend.Width - Cells];
        TKernel.SumRows(blend.Rows, terms, Cells, heads);
        for (var r = 0; r < Blend.Regressions; r++)
        {
            if (shares[r] > 0)
                curves[curveCount++] = CurveOf(blend, r, auction, heads[(r * Regression.Heads)..], shares[r]);
        }

        Span<float> masses = cumulative;
        if (shares[Blend.LandscapeExpert] == 0)
        {
            masses.Clear();
            return;
        }

        TKernel.SumRows(blend.Rows, terms, 0, masses);
        TKernel.Softmax(masses, firstCell, blend.Cells.Last);
        TKernel.Accumulate(masses, shares[Blend.LandscapeExpert]);
    }

    public readonly double At(double bid)
    {
        Span<float> chance = [Landscape(bid, bid > floor ? blend.Cells.CellOf(bid) : 0)];
        for (var c = 0; c < curveCount; c++)
            ScalarKernel.AddCurve(curves[c], [blend.InUnits(bid)], chance);
        return Math.Clamp(chance[0], 0, 1);
    }

    /// <summary>The best of the floor and the cells' edges, where spikes are; then the best of a finer grid around it, until the grid is fine enough.</summary>
    public readonly Quote Best()
    {
        var count = blend.Cells.CellOf(value) - firstCell + 1;
        var padded = (count + Block - 1) / Block * Block;
        Span<float> prices = stackalloc float[Cells],
            chances = stackalloc float[Cells];
        var top = blend.InUnits(value);
        blend.Edges.AsSpan(firstCell - 1, count).CopyTo(prices);
        ((ReadOnlySpan<float>)cumulative).Slice(firstCell - 1, count).CopyTo(chances);
        prices[0] = blend.InUnits(floor);
        prices[count..padded].Fill(top);
        chances[count..padded].Clear();
        var at = Math.Min(count - 1, Search(top, prices[..padded], chances[..padded]));
        var cell = firstCell - 1 + at;
        var best = new Quote(at == 0 ? floor : blend.Cells.Edges[cell], chances[at]);

        var (low, high) = (at <= 1 ? floor : blend.Cells.Edges[cell - 1], Math.Min(value, blend.Cells.Edges[cell + 1]));
        for (var round = 0; round < 6; round++)
        {
            var step = (high - low) / (Block + 1);
            var split = at == 0 ? 0 : (int)Math.Clamp((blend.Cells.Edges[cell] - low) / step, 0, Block);
            TKernel.FillGrid(
                new(blend.InUnits(low + step), blend.InUnits(step)),
                at == 0 ? default : Within(cell, low + step, step),
                Within(cell + 1, low + step, step),
                split,
                prices[..Block],
                chances[..Block]
            );
            var finer = Search(top, prices[..Block], chances[..Block]);
            if (
                low + ((finer + 1) * step) is var candidate
                && (value - candidate) * chances[finer] > (value - best.Bid) * best.WinProbability
            )
            {
                best = new(candidate, chances[finer]);
            }

            if (step < 0.02 * Math.Min(value - best.Bid, best.Bid > 0 ? best.Bid : value))
                break;
            (low, high) = (Math.Max(low, best.Bid - step), Math.Min(high, best.Bid + step));
        }

        return best;
    }

    private static SmoothCurve CurveOf(Blend blend, int r, in Auction auction, ReadOnlySpan<float> heads, float share)
    {
        var axis = blend.Axes[r];
        var atom = axis == PriceAxis.Markup ? share / (1 + MathF.Exp(-heads[Regression.Atom])) : 0;
        var precision = MathF.Exp(
            -float.ClampNative(
                heads[Regression.LogSpread],
                -(float)Regression.MaxLogSpread,
                (float)Regression.MaxLogSpread
            )
        );
        return new(
            axis != PriceAxis.Linear,
            blend.InUnits(axis.Shift(auction)),
            heads[Regression.Location],
            precision,
            atom,
            share - atom,
            blend.Shapes[r]
        );
    }

    private readonly int Search(float top, ReadOnlySpan<float> prices, Span<float> chances)
    {
        for (var c = 0; c < curveCount; c++)
            TKernel.AddCurve(curves[c], prices, chances);
        return TKernel.BestSurplus(top, prices, chances);
    }

    /// <summary>The landscape's chance inside a cell, short of its edge, on a grid that starts at a bid.</summary>
    private readonly Line Within(int cell, double bid, double step)
    {
        var (low, density) = blend.Cells.Spread(cell, floor);
        density *= cumulative[cell] - cumulative[cell - 1];
        return new(cumulative[cell - 1] + (float)((bid - low) * density), (float)(step * density));
    }

    private readonly float Landscape(double bid, int cell) =>
        cell == 0
            ? cumulative[0]
            : cumulative[cell - 1]
                + ((cumulative[cell] - cumulative[cell - 1]) * blend.Cells.ShareUpTo(cell, floor, bid));
}

[InlineArray(Blend.Regressions)]
internal struct CurveList
{
    private SmoothCurve first;
}

[InlineArray(PriceCells.Count)]
internal struct CellList
{
    private float first;
}
