using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Auto;

/// <summary>The chance that the serving blend gave a bid, and whether it won (1) or lost (0).</summary>
internal readonly record struct Forecast(float Chance, float Won);

/// <summary>
/// A rising, piecewise-linear correction to the reported win probability. Choosing the best-looking bid favours the places
/// where a model is too hopeful, so even a sound model overstates its own bids. It changes no bid.
/// </summary>
internal sealed class Calibration(double[] levels)
{
    public const int MaxForecasts = 4096;
    private const int Pieces = 8;

    /// <summary>Each knot is held to "no correction" as if by this many outcomes.</summary>
    private const double Inertia = 20;

    public double[] Levels => levels;

    public static Calibration Fit(Forecast[] forecasts)
    {
        var curvature = Enumerable.Repeat(Inertia + ((double)forecasts.Length / Pieces), Pieces + 1).ToArray();
        double[] identity = [.. Enumerable.Range(0, Pieces + 1).Select(k => (double)k / Pieces)];
        var levels = Lbfgs.Minimize(SquaredError, identity, curvature, 20, 1e-3);
        (levels[0], levels[Pieces]) = (0, Math.Min(1, levels[Pieces]));
        for (var k = 1; k <= Pieces; k++)
            levels[k] = Math.Clamp(levels[k], levels[k - 1], 1);
        return new(levels);

        double SquaredError(double[] at, double[] gradient)
        {
            var sum = 0.0;
            for (var k = 0; k <= Pieces; k++)
            {
                gradient[k] = Inertia * (at[k] - identity[k]);
                sum += gradient[k] * gradient[k] / Inertia;
            }

            foreach (var forecast in forecasts)
            {
                var (k, share) = Locate(forecast.Chance);
                var error = double.Lerp(at[k], at[k + 1], share) - forecast.Won;
                sum += error * error;
                gradient[k] += error * (1 - share);
                gradient[k + 1] += error * share;
            }

            // What cannot win stays at 0.
            gradient[0] = 0;
            return sum / 2;
        }
    }

    public double Apply(double chance)
    {
        var (k, share) = Locate(chance);
        return double.Lerp(levels[k], levels[k + 1], share);
    }

    private static (int Knot, double Share) Locate(double chance)
    {
        var position = chance > 0 ? double.MinNative(chance, 1) * Pieces : 0;
        var knot = Math.Min((int)position, Pieces - 1);
        return (knot, position - knot);
    }
}
