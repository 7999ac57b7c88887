namespace BidOrleans.Learning.Pacing;

/// <summary>
/// Follows the scale of a campaign's values, as the running mean of their binary logarithms, and finds where it jumps.
///
/// </summary>
[ProtoContract]
internal struct ValueLevel(double known, double mean)
{
    private const double Memory = 2000;

    /// <summary>Fewer auctions than this may be far out by chance.</summary>
    private const int Fewest = 12;

    [ProtoMember(1)]
    private double known = known;

    [ProtoMember(2)]
    private double mean = mean;

    [ProtoMember(3)]
    private double strays;

    [ProtoMember(4)]
    private double octavesOfStrays;

    /// <summary>The octaves of the last jump while it may yet prove to be a burst, and otherwise 0.</summary>
    [ProtoMember(5)]
    private double leap;

    [ProtoMember(6)]
    private double meanBeforeLeap;

    /// <summary>The last auctions were far from the level, and are too few to show that it has moved.</summary>
    public readonly bool IsInDoubt => strays > 0;

    public static int Octave(double value) => Math.ILogB(value);

    /// <summary>
    /// Takes some auctions by the sum of their octaves. Returns the factor by which values have jumped, or 1.
    /// </summary>
    public double Observe(double auctions, double octaves)
    {
        if (auctions == 0)
            return 1;
        var level = octaves / auctions;
        if (known < Fewest || (!UnitCheck.OfLevel.IsOtherUnit(Math.Pow(2, level - mean), usual: 1) && !IsBackAt(level)))
        {
            known = Math.Min(Memory, known + auctions);
            mean = double.Lerp(mean, level, Math.Min(1, auctions / known));
            leap = known < Memory ? leap : 0;
            (strays, octavesOfStrays) = (0, 0);
            return 1;
        }

        strays += auctions;
        octavesOfStrays += octaves;
        return strays < Fewest ? 1 : Math.Pow(2, JumpTo(octavesOfStrays / strays));
    }

    /// <summary>A burst may fade by steps that are each too small to be a jump.</summary>
    private readonly bool IsBackAt(double level) => Math.Abs(level - meanBeforeLeap) < Math.Abs(leap) / 3;

    private double JumpTo(double level)
    {
        var isBack = IsBackAt(level);
        var jump = isBack ? -leap : level - mean;
        this = isBack ? new(Memory, meanBeforeLeap) : new(strays, level) { leap = jump, meanBeforeLeap = mean };
        return jump;
    }
}
