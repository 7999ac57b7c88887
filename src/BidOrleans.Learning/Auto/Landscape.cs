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

    /// <summary>What AdaGrad's sums of squares start from, so that a value's first outcome moves it only a little.</summary>
    private const float Inertia = 0.3f;

    private readonly float[] curves = CurvesOver(cells.Last);

    public PriceCells PriceCells => cells;

    public static Landscape Untrained(PriceCells cells) => new(cells, [], []);

    public static Landscape Read(BinaryReader reader) => new(PriceCells.Read(reader), reader.ReadArray<float>(), reader.ReadArray<float>());

    public void Write(BinaryWriter writer)
    {
        cells.Write(writer);
        writer.WriteArray(weights);
        writer.WriteArray(squares);
    }

    /// <summary>A copy that has made some shuffled passes over the observations, and then one in order so that the newest count most.</summary>
    public Landscape Train(Basis basis, ReadOnlyMemory<Observation> observations, int shuffledPasses, Draw draw)
    {
        var (moreWeights, moreSquares) = (new float[basis.Vocabulary.Count * Width], new float[basis.Vocabulary.Count * Width]);
        weights.CopyTo(moreWeights, 0);
        squares.CopyTo(moreSquares, 0);
        var trained = new Landscape(cells, moreWeights, moreSquares);
        var used = Array.ConvertAll(basis.Vocabulary.Keys, key => Uses(key, basis.SeesPrices));
        var design = new Design(basis.Vocabulary, observations, used);
        float[] sum = new float[Width], gradient = new float[Width];
        for (var pass = shuffledPasses; pass >= 0; pass--)
        {
            int[] order = [.. Enumerable.Range(0, design.Count)];
            if (pass > 0)
                draw.Shuffle(order);
            foreach (var i in order)
                trained.Step(design.Observations[i], design.Terms(i), sum, gradient);
        }

        return trained;
    }

    /// <summary>Writes a row's logits.</summary>
    public void Expand(int row, Span<float> logits) => Expand(weights.AsSpan(row * Width, Width), logits);

    private static bool Uses(ulong key, bool seesPrices) => RowKey.Field(key) switch
    {
        RowKey.BiasField => true,
        RowKey.ValueField => seesPrices && RowKey.Kind(key) == RowKind.Curved,
        _ => RowKey.Kind(key) != RowKind.Plain,
    };

    private static Span<Vector<float>> Lanes(Span<float> numbers) => MemoryMarshal.Cast<float, Vector<float>>(numbers);

    /// <summary>A slope, the floor's cell, the top cell, and bumps of three widths, over the cells in use.</summary>
    private static float[] CurvesOver(int last)
    {
        var curves = new float[Curves * Cells];
        (curves[Cells], curves[(2 * Cells) + last]) = (1, 1);
        for (var k = 0; k <= last; k++)
        {
            var (position, curve) = ((float)k / last, 3);
            curves[k] = 2 * ((2 * position) - 1);
            foreach (var bumps in (ReadOnlySpan<int>)[3, 7, 19])
            {
                for (var bump = 0; bump < bumps; bump++, curve++)
                    curves[(curve * Cells) + k] = k == 0 ? 0 : MathF.Exp(-MathF.Min(30, MathF.Pow((position * (bumps - 1)) - bump, 2)));
            }
        }

        return curves;
    }

    private void Expand(ReadOnlySpan<float> row, Span<float> logits)
    {
        var bases = Lanes(curves);
        var lanes = Cells / Vector<float>.Count;
        row[..Cells].CopyTo(logits);
        var sums = Lanes(logits[..Cells]);
        for (var curve = 0; curve < Curves; curve++)
        {
            var (amount, basis) = (new Vector<float>(row[Cells + curve]), curve * lanes);
            for (var lane = 0; lane < sums.Length; lane++)
                sums[lane] += bases[basis + lane] * amount;
        }
    }

    private void Step(in Observation seen, ReadOnlySpan<Term> terms, float[] sum, float[] gradient)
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
        for (var curve = 0; curve < Curves; curve++)
        {
            var basis = Lanes(curves.AsSpan(curve * Cells, Cells));
            var dot = Vector<float>.Zero;
            for (var lane = 0; lane < masses.Length; lane++)
                dot += basis[lane] * masses[lane];
            gradient[Cells + curve] = Vector.Sum(dot);
        }

        var gradients = Lanes(gradient);
        foreach (var term in terms)
        {
            var row = Lanes(weights.AsSpan(term.Row * Width, Width));
            var history = Lanes(squares.AsSpan(term.Row * Width, Width));
            for (var lane = 0; lane < gradients.Length; lane++)
            {
                var step = gradients[lane] * term.Amount;
                history[lane] += step * step;
                row[lane] -= step * (lane < masses.Length ? CellRate : CurveRate) / Vector.SquareRoot(history[lane] + new Vector<float>(Inertia));
            }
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
}
