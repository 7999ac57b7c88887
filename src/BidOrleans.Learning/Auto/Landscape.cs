using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace BidOrleans.Learning.Auto;

/// <summary>
/// The expert for spikes and odd shapes: each row adds to the logits of a softmax over <see cref="PriceCells"/>.
/// A row is a weight for each cell plus a few smooth curves, so a rare value shifts the distribution and a frequent one
/// grows its own spikes. It learns by AdaGrad on minus the log of the mass in each outcome's interval.
/// </summary>
internal sealed class Landscape(PriceCells cells, float[] weights, float[] squares)
{
    private const int Cells = PriceCells.Count;
    private const int Curves = 32;
    private const int Width = Cells + Curves;

    private const float CurveRate = 0.04f;
    private const float CellRate = 0.15f;

    /// <summary>A field that moves log prices by this much learns at those rates.</summary>
    private const double UsualDeviation = 0.25;

    /// <summary>What AdaGrad's sums of squares start from, so that a value's first outcome moves it only a little.</summary>
    private const float Inertia = 0.3f;

    private readonly Curve[] curves = CurvesOver(cells.Last);

    public PriceCells PriceCells => cells;

    public static Landscape Untrained(PriceCells cells) => new(cells, [], []);

    public static Landscape Read(BinaryReader reader) =>
        new(PriceCells.Read(reader), reader.ReadArray<float>(), reader.ReadArray<float>());

    public void Write(BinaryWriter writer)
    {
        cells.Write(writer);
        writer.WriteArray(weights);
        writer.WriteArray(squares);
    }

    /// <summary>
    /// A copy that has made some shuffled passes over the observations, and then one in order so that the newest count most.
    /// Each row learns in proportion to how much its field <paramref name="matters"/>, so one that is only noise adds little.
    /// </summary>
    public Landscape Train(
        Basis basis,
        ReadOnlyMemory<Observation> observations,
        double[] matters,
        int shuffledPasses,
        Draw draw
    )
    {
        var (moreWeights, moreSquares) = (
            new float[basis.Vocabulary.Count * Width],
            new float[basis.Vocabulary.Count * Width]
        );
        weights.CopyTo(moreWeights, 0);
        squares.CopyTo(moreSquares, 0);
        var trained = new Landscape(cells, moreWeights, moreSquares);
        var used = Array.ConvertAll(basis.Vocabulary.Keys, key => Uses(key, basis.SeesPrices));
        var design = new Design(basis.Vocabulary, observations, used);
        var paces = Array.ConvertAll(matters, deviation => (float)Math.Clamp(deviation / UsualDeviation, 0.05, 2));
        paces[0] = 1;
        float[] sum = new float[Width],
            gradient = new float[Width];
        for (var pass = shuffledPasses; pass >= 0; pass--)
        {
            int[] order = [.. Enumerable.Range(0, design.Count)];
            if (pass > 0)
                draw.Shuffle(order);
            foreach (var i in order)
                trained.Step(design.Observations[i], design.Terms(i), paces, sum, gradient);
        }

        return trained;
    }

    /// <summary>Writes a row's logits.</summary>
    public void Expand(int row, Span<float> logits) => Expand(weights.AsSpan(row * Width, Width), logits);

    private static bool Uses(ulong key, bool seesPrices) =>
        RowKey.Field(key) switch
        {
            RowKey.BiasField => true,
            RowKey.ValueField => seesPrices && RowKey.Kind(key) == RowKind.Curved,
            _ => RowKey.Kind(key) != RowKind.Plain,
        };

    private static Span<Vector<float>> Lanes(Span<float> numbers) => MemoryMarshal.Cast<float, Vector<float>>(numbers);

    /// <summary>A slope, the floor's cell, the top cell, and bumps of three widths, over the cells in use.</summary>
    private static Curve[] CurvesOver(int last)
    {
        Curve Over(Func<int, float, float> height) =>
            Curve.Of([.. Enumerable.Range(0, Cells).Select(k => k <= last ? height(k, (float)k / last) : 0)]);
        Curve Bump(int bump, int bumps) =>
            Over(
                (k, position) =>
                    k > 0 && MathF.Abs((position * (bumps - 1)) - bump) is < 2.5f and var gap
                        ? MathF.Exp(-gap * gap)
                        : 0
            );
        return
        [
            Over((_, position) => 2 * ((2 * position) - 1)),
            Over((k, _) => k == 0 ? 1 : 0),
            Over((k, _) => k == last ? 1 : 0),
            .. ((int[])[3, 7, 19]).SelectMany(bumps => Enumerable.Range(0, bumps), (bumps, bump) => Bump(bump, bumps)),
        ];
    }

    /// <summary>One AdaGrad step.</summary>
    private static void Descend(
        Span<float> gradient,
        float amount,
        float rate,
        Span<float> weights,
        Span<float> squares
    )
    {
        var gradients = Lanes(gradient);
        var row = Lanes(weights)[..gradients.Length];
        var history = Lanes(squares)[..gradients.Length];
        for (var lane = 0; lane < gradients.Length; lane++)
        {
            var step = gradients[lane] * amount;
            var total = history[lane] = Vector.MultiplyAddEstimate(step, step, history[lane]);
            row[lane] -= step * rate / Vector.SquareRoot(total + new Vector<float>(Inertia));
        }
    }

    private void Expand(ReadOnlySpan<float> row, Span<float> logits)
    {
        row[..Cells].CopyTo(logits);
        var sums = Lanes(logits[..Cells]);
        for (var c = 0; c < curves.Length; c++)
        {
            var (heights, amount) = (curves[c].Heights, new Vector<float>(row[Cells + c]));
            var covered = sums.Slice(curves[c].FirstLane, heights.Length);
            for (var lane = 0; lane < heights.Length; lane++)
                covered[lane] = Vector.MultiplyAddEstimate(heights[lane], amount, covered[lane]);
        }
    }

    private void Step(in Observation seen, ReadOnlySpan<Term> terms, float[] paces, float[] sum, float[] gradient)
    {
        Array.Clear(sum);
        var sums = Lanes(sum);
        foreach (var term in terms)
        {
            var row = Lanes(weights.AsSpan(term.Row * Width, Width));
            for (var lane = 0; lane < sums.Length; lane++)
                sums[lane] += row[lane] * term.Amount;
        }

        var mass = gradient.AsSpan(0, Cells);
        Expand(sum, mass);
        VectorKernel.Softmax(mass, cells.FirstAbove(seen.Auction.Floor), cells.Last);

        // The gradient in the logits is the mass less the mass given the outcome.
        var given = sum.AsSpan(0, Cells);
        MarkInterval(seen, given);
        TensorPrimitives.Multiply(given, mass, given);
        var inside = TensorPrimitives.Sum<float>(given);
        if (!(inside > 1e-20f))
            return;
        TensorPrimitives.MultiplyAdd(given, -1 / inside, mass, mass);
        var masses = Lanes(mass);
        for (var c = 0; c < curves.Length; c++)
        {
            var (heights, dot) = (curves[c].Heights, Vector<float>.Zero);
            var covered = masses.Slice(curves[c].FirstLane, heights.Length);
            for (var lane = 0; lane < heights.Length; lane++)
                dot = Vector.MultiplyAddEstimate(heights[lane], covered[lane], dot);
            gradient[Cells + c] = Vector.Sum(dot);
        }

        foreach (var term in terms)
        {
            var at = term.Row * Width;
            Descend(
                gradient.AsSpan(0, Cells),
                term.Amount,
                paces[term.Row] * CellRate,
                weights.AsSpan(at, Cells),
                squares.AsSpan(at, Cells)
            );
            Descend(
                gradient.AsSpan(Cells),
                term.Amount,
                paces[term.Row] * CurveRate,
                weights.AsSpan(at + Cells, Curves),
                squares.AsSpan(at + Cells, Curves)
            );
        }
    }

    /// <summary>Writes the share of each cell that lies in the outcome's interval.</summary>
    private void MarkInterval(in Observation seen, Span<float> shares)
    {
        shares.Clear();
        var (floor, bound) = (seen.Auction.Floor, seen.Won || seen.IsExact ? seen.Upper : seen.Lower);
        var cell = bound > floor ? cells.CellOf(bound) : 0;
        var under = cell == 0 ? 1 : cells.ShareUpTo(cell, floor, bound);
        if (seen.IsExact)
        {
            shares[cell] = 1;
        }
        else if (seen.Won)
        {
            shares[..cell].Fill(1);
            shares[cell] = under;
        }
        else
        {
            shares[cell..].Fill(1);
            shares[cell] = 1 - under;
        }
    }

    /// <summary>A curve's heights, over just the vectors in which it is not 0.</summary>
    private readonly record struct Curve(int FirstLane, Vector<float>[] Heights)
    {
        public static Curve Of(float[] heights)
        {
            var lanes = Lanes(heights).ToArray();
            var first = Math.Max(0, Array.FindIndex(lanes, lane => lane != Vector<float>.Zero));
            return new(first, lanes[first..(Array.FindLastIndex(lanes, lane => lane != Vector<float>.Zero) + 1)]);
        }
    }
}
