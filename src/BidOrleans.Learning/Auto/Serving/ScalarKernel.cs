namespace BidOrleans.Learning.Auto.Serving;

/// <summary>The plain version of a bid's arithmetic.</summary>
internal readonly struct ScalarKernel : IKernel
{
    /// <summary>Logits are held within this, so that no product leaves a float's range.</summary>
    public const float MaxLogit = 30;

    /// <summary>A chance is at least this before it is raised to a power, for the same reason.</summary>
    public const float LeastChance = 1e-12f;

    public static void AddRow(ReadOnlySpan<float> row, float amount, Span<float> sum)
    {
        for (var k = 0; k < sum.Length; k++)
            sum[k] += row[k] * amount;
    }

    public static void Tilt(Span<float> masses, ReadOnlySpan<float> logits)
    {
        float total = 0;
        for (var k = 0; k < masses.Length; k++)
        {
            masses[k] *= MathF.Exp(float.ClampNative(logits[k], -MaxLogit, MaxLogit));
            total += masses[k];
        }

        foreach (ref var mass in masses)
            mass /= total;
    }

    public static void Accumulate(Span<float> masses)
    {
        for (var k = 1; k < masses.Length; k++)
            masses[k] += masses[k - 1];
    }

    public static void AddCurve(in SmoothCurve curve, ReadOnlySpan<float> prices, Span<float> chances)
    {
        for (var i = 0; i < prices.Length; i++)
            chances[i] += curve.At(prices[i]);
    }

    public static void Raise(Span<float> chances, float power)
    {
        foreach (ref var chance in chances)
            chance = MathF.Pow(float.MaxNative(chance, LeastChance), power);
    }

    public static int BestSurplus(float value, ReadOnlySpan<float> prices, ReadOnlySpan<float> chances)
    {
        var best = 0;
        for (var i = 1; i < prices.Length; i++)
        {
            if ((value - prices[i]) * chances[i] > (value - prices[best]) * chances[best])
                best = i;
        }

        return best;
    }
}
