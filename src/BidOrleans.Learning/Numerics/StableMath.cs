namespace BidOrleans.Learning.Numerics;

/// <summary>Elementary functions that keep their digits where the plain formula cancels or overflows.</summary>
internal static class StableMath
{
    /// <summary>log(1 + x), by Kahan's correction of the rounding in 1 + x.</summary>
    public static double Log1P(double x)
    {
        var sum = 1 + x;
        return sum == 1 ? x : Math.Log(sum) * x / (sum - 1);
    }

    /// <summary>exp(x) − 1.</summary>
    public static double ExpM1(double x) =>
        Math.Abs(x) > 0.5 ? Math.Exp(x) - 1 : 2 * Math.Exp(x / 2) * Math.Sinh(x / 2);

    /// <summary>log(1 − exp(x)), for x ≤ 0.</summary>
    public static double Log1MinusExp(double x) => x > -0.693 ? Math.Log(-ExpM1(x)) : Log1P(-Math.Exp(x));

    /// <summary>log(1 + exp(x)).</summary>
    public static double Softplus(double x) => Math.Max(x, 0) + Log1P(Math.Exp(-Math.Abs(x)));

    public static double Sigmoid(double x) => 1 / (1 + Math.Exp(-x));

    public static double Logit(double probability) => Math.Log(probability / (1 - probability));
}
