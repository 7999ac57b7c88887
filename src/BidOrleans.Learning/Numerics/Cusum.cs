namespace BidOrleans.Learning.Numerics;

/// <summary>
/// Page's cumulative sum (Biometrika, 1954), which detects a change. It adds up the evidence for the change, and never
/// falls under 0. The alarm is raised at a threshold, and stays raised until the evidence is 0 again.
/// </summary>
[ProtoContract]
internal readonly record struct Cusum(
    [property: ProtoMember(1)] float Evidence,
    [property: ProtoMember(2)] bool IsRaised
)
{
    /// <param name="more">The evidence of the next observation. It is negative if that speaks against a change.</param>
    /// <param name="threshold">The evidence that raises the alarm.</param>
    /// <param name="cap">The most evidence that is kept, so that a long fault clears as fast as a short one.</param>
    public Cusum With(double more, double threshold, float cap = float.MaxValue)
    {
        var evidence = float.ClampNative(Evidence + (float)more, 0, cap);
        return new(evidence, evidence >= threshold || (IsRaised && evidence > 0));
    }
}
