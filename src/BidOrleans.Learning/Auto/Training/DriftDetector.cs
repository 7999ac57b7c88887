using System.Runtime.CompilerServices;

namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// Watches one weight for errors that keep pointing the same way. Its window is a share of the weight's memory, so it
/// notices a move of the same size beside what was known, after ten outcomes or ten million. It is part of
/// <see cref="RowHistory"/>, so its fields cannot change.
/// </summary>
[ProtoContract]
internal struct DriftDetector
{
    /// <summary>After an alarm, the weight keeps this share of its precision.</summary>
    public const float Kept = 0.05f;

    private const float WindowShare = 0.1f;
    private const float LeastWindow = 8;

    /// <summary>The square of the number of standard errors that raises the alarm.</summary>
    private const float Threshold = 12;

    [ProtoMember(1)]
    private float memory;

    [ProtoMember(2)]
    private float scores;

    [ProtoMember(3)]
    private float variance;

    /// <summary>Returns true if the weight has moved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(in Residual residual, float amount)
    {
        var square = amount * amount;
        var information = residual.Information * square;
        memory += information;
        var fade = float.MaxNative(0, 1 - (information / (LeastWindow + (WindowShare * memory))));
        scores = (fade * scores) + (residual.Score * amount);
        variance = (fade * fade * variance) + (residual.Variance * square);
        if (scores * scores <= Threshold * variance)
            return false;
        this = new() { memory = memory * Kept };
        return true;
    }
}

/// <summary>How an outcome differed from its forecast, in units of the spread.</summary>
/// <param name="Score">The slope of its log-likelihood. It is positive if the price was higher than expected.</param>
/// <param name="Information">The Fisher information of such an outcome.</param>
/// <param name="Variance">The score's variance, which weights and skew can make greater than the information.</param>
internal readonly record struct Residual(float Score, float Information, float Variance)
{
    public static Residual Of(double score, double information, double weight)
    {
        var weighted = weight * score;
        var expected = weight * information;

        // A rare outcome makes the observed square far more than the expected, and a run of common ones far less.
        var variance = (expected + (weighted * weighted)) / 2;
        return new((float)weighted, (float)expected, (float)(variance + 1e-9));
    }
}
