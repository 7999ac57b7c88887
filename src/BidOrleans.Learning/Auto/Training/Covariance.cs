using System.Runtime.InteropServices;

namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// The joint uncertainty about a regression's shared weights, kept as an extended Kalman filter keeps it.
/// </summary>
[ProtoContract]
internal sealed class Covariance
{
    private const int Width = Regression.Width;
    private const int Lanes = 4;
    private const int Stride = Width / Lanes;

    [ProtoMember(1)]
    private readonly double[] matrix = new double[Width * Width];

    /// <summary>The covariance times the last direction that was measured.</summary>
    private readonly double[] gain = new double[Width];

    public double[] Matrix => matrix;

    public ref double this[int row, int column] => ref matrix[(row * Width) + column];

    /// <summary>
    /// The variance of direction·weights. <paramref name="direction"/> covers the weights that are in use.
    /// </summary>
    public double Measure(ReadOnlySpan<double> direction)
    {
        var rows = MemoryMarshal.Cast<double, Vector256<double>>(matrix.AsSpan());
        var gains = GainsOver(direction.Length);
        gains.Clear();
        for (var i = 0; i < direction.Length; i++)
        {
            if (direction[i] == 0)
                continue;
            var row = rows.Slice(i * Stride, gains.Length);
            var amount = Vector256.Create(direction[i]);
            for (var lane = 0; lane < gains.Length; lane++)
                gains[lane] += row[lane] * amount;
        }

        var variance = 0.0;
        for (var i = 0; i < direction.Length; i++)
            variance += gain[i] * direction[i];
        return double.MaxNative(variance, 0);
    }

    /// <summary>
    /// Takes in evidence along the direction last measured. Its slope and curvature are already damped by the
    /// uncertainty.
    /// </summary>
    public void Update(Span<double> weights, double slope, double curvature)
    {
        var rows = MemoryMarshal.Cast<double, Vector256<double>>(matrix.AsSpan());
        var gains = GainsOver(weights.Length);

        // With the root on both sides, rounding leaves the matrix exactly symmetric.
        var root = Math.Sqrt(curvature);
        for (var i = 0; i < weights.Length; i++)
            weights[i] += gain[i] * slope;
        foreach (ref var lane in gains)
            lane *= root;
        for (var i = 0; i < weights.Length; i++)
        {
            var row = rows.Slice(i * Stride, gains.Length);
            var amount = Vector256.Create(gain[i]);
            for (var lane = 0; lane < gains.Length; lane++)
                row[lane] -= gains[lane] * amount;
        }
    }

    /// <summary>
    /// Changes coordinates so that each weight's error gains its amount times the error of <paramref name="source"/>.
    /// </summary>
    public void Shear(ReadOnlySpan<double> amounts, int source)
    {
        Span<double> shared = stackalloc double[amounts.Length];
        for (var i = 0; i < amounts.Length; i++)
            shared[i] = this[source, i] + (amounts[i] * this[source, source] / 2);
        for (var i = 0; i < amounts.Length; i++)
        {
            for (var j = 0; j < amounts.Length; j++)
                this[i, j] += (amounts[i] * shared[j]) + (amounts[j] * shared[i]);
        }
    }

    /// <summary>
    /// Multiplies the variances by a factor and keeps the correlations, but takes no variance past its prior.
    /// </summary>
    public void Widen(double factor, ReadOnlySpan<double> priors)
    {
        Span<double> scales = stackalloc double[Width];
        for (var i = 0; i < Width; i++)
            scales[i] = this[i, i] > 0 ? Math.Sqrt(Math.Clamp(priors[i] / this[i, i], 1, factor)) : 1;
        for (var i = 0; i < Width; i++)
        {
            for (var j = 0; j < Width; j++)
                this[i, j] *= scales[i] * scales[j];
        }
    }

    /// <summary>Forgets one weight, and makes its variance this.</summary>
    public void Reset(int weight, double variance)
    {
        for (var other = 0; other < Width; other++)
            this[weight, other] = this[other, weight] = 0;
        this[weight, weight] = variance;
    }

    private Span<Vector256<double>> GainsOver(int weights) =>
        MemoryMarshal.Cast<double, Vector256<double>>(gain.AsSpan())[..((weights + Lanes - 1) / Lanes)];
}
