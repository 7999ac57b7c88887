using System.Runtime.CompilerServices;

namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// Learns how fast the level of all prices drifts. A few running means of a regression's errors, each with a shorter
/// memory than the last, compete to predict the errors that follow. Memories are counted in Fisher information, so that
/// they mean the same for every kind of feedback.
/// </summary>
[ProtoContract]
internal struct LevelVolatility
{
    /// <summary>
    /// What a memory must gain in log-likelihood over the longest before the market is taken to drift.
    /// </summary>
    private const float LeastEvidence = 3;

    /// <summary>What a jump that a <see cref="DriftDetector"/> has found adds to that.</summary>
    private const float EvidenceOfJump = 6;

    /// <summary>The means are compared over about this much information.</summary>
    private const float JudgedOn = 20_000;

    /// <summary>
    /// Bids come from a copy of the model, so a mean is judged by what it said up to this many outcomes ago.
    /// </summary>
    private const int Lag = 64;
    private const float InformationRate = 0.002f;

    /// <summary>One over each memory. The longest stands for a market that stays put.</summary>
    private static readonly Vector128<float> Gains = Vector128.Create(1f, 4, 16, 64) / 2000;

    /// <summary>How far above the regression's level each mean puts the market.</summary>
    [ProtoMember(1)]
    private Vector128<float> leads;

    [ProtoMember(2)]
    private Vector128<float> laggedLeads;

    [ProtoMember(3)]
    private Vector128<float> scores;

    [ProtoMember(4)]
    private float usualInformation;

    [ProtoMember(5)]
    private int age;

    /// <summary>One over the memory that predicts best, or 0 while the market stays put.</summary>
    [ProtoMember(6)]
    public float Gain { get; private set; }

    /// <summary>That memory in outcomes. It is infinite while the market stays put.</summary>
    public readonly double Memory => 1 / ((double)Gain * usualInformation);

    public void NoteJump() => scores += Vector128.Create(EvidenceOfJump).WithElement(0, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Residual residual)
    {
        var score = Vector128.Create(residual.Score);
        var information = residual.Information;
        scores += laggedLeads * (score - (laggedLeads * (information / 2)));
        scores *= float.MaxNative(0, 1 - (information / JudgedOn));
        usualInformation += InformationRate * (information - usualInformation);

        // The regression follows the error by the gain that is in use.
        var followed = score * Gain;
        leads += ((score - (leads * information)) * Gains / (Vector128<float>.One + (Gains * information))) - followed;
        laggedLeads -= followed;
        if (++age == Lag)
            Judge();
    }

    private void Judge()
    {
        age = 0;
        laggedLeads = leads;
        var best = 0;
        for (var k = 1; k < Vector128<float>.Count; k++)
            best = scores[k] > scores[best] ? k : best;
        Gain = scores[best] - scores[0] > LeastEvidence ? Gains[best] : 0;
    }
}
