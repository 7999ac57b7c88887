namespace BidOrleans.Learning.Noise;

/// <summary>
/// φ⁻¹, and F at φ⁻¹, as piecewise cubics, so that a bid finds no root. Pieces are halved until they are within 1e-8
/// of φ itself. Beyond the last piece, which is past 10^15 standard deviations, the answer stays at its end.
/// </summary>
internal sealed class InverseTable
{
    private const double Tolerance = 1e-8;
    private const int CellsPerOctave = 16;
    private const int Octaves = 52;

    private readonly NoiseDistribution noise;
    private readonly Piece[] pieces;
    private readonly int[] firstPiece;
    private readonly double first;
    private readonly double last;
    private readonly double top;
    private readonly double lowGap;

    public InverseTable(NoiseDistribution noise)
    {
        this.noise = noise;
        var low = double.IsFinite(noise.Lowest) ? noise.Lowest : -1e7;
        top = noise.InverseVirtualValue(1e15);
        first = noise.VirtualValue(low);
        last = noise.VirtualValue(top);
        lowGap = noise.CdfOverDensity(low);

        var built = new List<Piece>();
        foreach (
            var edge in Enumerable
                .Range(-23, 48)
                .Select(k => Math.Sign(k) * Math.ScaleB(1, Math.Abs(k) - 1))
                .Where(u => u < top)
                .Append(top)
        )
        {
            if (edge <= low)
                continue;
            Split(low, edge, 0, built);
            low = edge;
        }

        pieces = [.. built];
        firstPiece = new int[(2 * Octaves * CellsPerOctave) + 1];
        for (int cell = 0, piece = 0; cell < firstPiece.Length; cell++)
        {
            while (piece + 1 < pieces.Length && Cell(pieces[piece + 1].W0) < cell)
                piece++;
            firstPiece[cell] = piece;
        }
    }

    public double Inverse(double w) => Inverse(w, out _);

    /// <summary>u = φ⁻¹(w), with F(u) in <paramref name="cdf"/>.</summary>
    public double Inverse(double w, out double cdf)
    {
        if (!(w > first && w < last))
        {
            cdf = w >= last ? noise.Cdf(top) : 0;
            return w >= last ? top : w - lowGap;
        }

        var index = firstPiece[Cell(w)];
        while (index + 1 < pieces.Length && pieces[index + 1].W0 <= w)
            index++;
        ref readonly var piece = ref pieces[index];
        cdf = Math.Clamp(piece.At(piece.Cdf, w), 0, 1);
        return piece.At(piece.U, w);
    }

    // The exponent and leading bits of 1 + |w| are a cheap logarithm, so cells are narrow near 0 and wide in the tails.
    private static int Cell(double w)
    {
        var cell = (int)
            Math.Min(
                (BitConverter.DoubleToInt64Bits(1 + Math.Abs(w)) >> 48) - (1023 * CellsPerOctave),
                (Octaves * CellsPerOctave) - 1
            );
        return (Octaves * CellsPerOctave) + (w < 0 ? -cell - 1 : cell);
    }

    private void Split(double low, double high, int depth, List<Piece> built)
    {
        double U(double share) => share == 1 ? high : low + (share * (high - low));
        double[] u = [low, U(1 / 3.0), U(2 / 3.0), high];
        var w = Array.ConvertAll(u, noise.VirtualValue);
        var piece = new Piece(w[0], w[1], w[2], Cubic.Through(w, u), Cubic.Through(w, Array.ConvertAll(u, noise.Cdf)));
        bool Fits(double share) =>
            Math.Abs(piece.At(piece.U, noise.VirtualValue(U(share))) - U(share)) <= Tolerance + (1e-14 * Math.Abs(low))
            && Math.Abs(piece.At(piece.Cdf, noise.VirtualValue(U(share))) - noise.Cdf(U(share))) <= 10 * Tolerance;

        if (Fits(0.03) && Fits(0.15) && Fits(0.5) && Fits(0.85) && Fits(0.97))
        {
            built.Add(piece);
        }
        else if (depth == 40 || high - low < Tolerance || built.Count > 20_000)
        {
            built.Add(new(w[0], w[0], w[0], new(low, 0, 0, 0), new(noise.Cdf(low), 0, 0, 0)));
        }
        else
        {
            Split(low, U(0.5), depth + 1, built);
            Split(U(0.5), high, depth + 1, built);
        }
    }

    private readonly record struct Piece(double W0, double W1, double W2, Cubic U, Cubic Cdf)
    {
        public double At(in Cubic cubic, double w) =>
            cubic.C0 + ((w - W0) * (cubic.C1 + ((w - W1) * (cubic.C2 + ((w - W2) * cubic.C3)))));
    }

    /// <summary>Newton's divided differences.</summary>
    private readonly record struct Cubic(double C0, double C1, double C2, double C3)
    {
        public static Cubic Through(double[] x, double[] y)
        {
            double[] c = [.. y];
            for (var order = 1; order < 4; order++)
            {
                for (var i = 3; i >= order; i--)
                    c[i] = (c[i] - c[i - 1]) / (x[i] - x[i - order]);
            }

            return new(c[0], c[1], c[2], c[3]);
        }
    }
}
