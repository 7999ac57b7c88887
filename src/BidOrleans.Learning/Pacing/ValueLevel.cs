namespace BidOrleans.Learning.Pacing;

/// <summary>
/// Follows the scale of a campaign's values, as the running mean of their binary logarithms, and finds where it jumps.
/// Stored as it lies in memory.
/// </summary>
internal struct ValueLevel
{
    /// <summary>Thirty times. Values in cents for dollars are well past this, and no hour's traffic comes near it.</summary>
    private const double LeastJump = 4.9;

    private const double Memory = 2000;

    /// <summary>Fewer auctions than this may be far out by chance.</summary>
    private const int Fewest = 12;

    private double known;
    private double mean;
    private double strays;
    private double octavesOfStrays;

    /// <summary>The last auctions were far from the level, and are too few to show that it has moved.</summary>
    public readonly bool IsInDoubt => strays > 0;

    public static int Octave(double value) => Math.ILogB(value);

    /// <summary>Takes some auctions by the sum of their octaves. Returns the factor by which values have jumped, or 1.</summary>
    public double Observe(double auctions, double octaves)
    {
        if (auctions == 0)
            return 1;
        if (known < Fewest || Math.Abs((octaves / auctions) - mean) < LeastJump)
        {
            known = Math.Min(Memory, known + auctions);
            mean = double.Lerp(mean, octaves / auctions, Math.Min(1, auctions / known));
            (strays, octavesOfStrays) = (0, 0);
            return 1;
        }

        strays += auctions;
        octavesOfStrays += octaves;
        if (strays < Fewest)
            return 1;
        var jump = (octavesOfStrays / strays) - mean;
        (known, mean) = (strays, mean + jump);
        (strays, octavesOfStrays) = (0, 0);
        return Math.Pow(2, jump);
    }
}
