namespace BidOrleans.Learning.Auto.Training;

/// <summary>Fits a <see cref="Calibration"/> by least squares, from the normal equations of recent bids.</summary>
[ProtoContract]
internal sealed class CalibrationTrainer
{
    private const int Knots = Calibration.Pieces + 1;

    /// <summary>Each knot is held to "no correction" as if by this many outcomes.</summary>
    private const double PseudoCount = 20;
    private const int Sweeps = 20;

    // It reads at most this many of an episode's outcomes, and remembers half of the campaign's within these bounds.
    private const int LargestSample = 512;
    private const double LeastMemory = 200;
    private const double GreatestMemory = 4000;

    /// <summary>For each knot: its diagonal term, the term that it shares with the next, and its errors.</summary>
    [ProtoMember(1)]
    private readonly Knot[] sums = new Knot[Knots];

    [ProtoAfterDeserialization]
    public void Check() => StoredModel.Require(sums.Length == Knots, "calibration");

    /// <summary>Compares what the serving model said of some bids with how they fared.</summary>
    public void Learn(AutoSnapshot served, ReadOnlySpan<Observation> outcomes)
    {
        var stride = 1 + (outcomes.Length / LargestSample);
        var memory = Math.Clamp(served.Model.Outcomes / 2.0, LeastMemory, GreatestMemory);
        Fade(Math.Exp(-outcomes.Length / (stride * memory)));
        for (var i = 0; i < outcomes.Length; i += stride)
        {
            ref readonly var outcome = ref outcomes[i];
            Add(served.For(outcome.Member).WinProbability(outcome.Auction, outcome.Bid), outcome.Won, outcome.Weight);
        }
    }

    /// <summary>Solves by Gauss–Seidel sweeps. What cannot win stays at 0.</summary>
    public Calibration Fit()
    {
        var corrections = new double[Knots + 1];
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            for (var k = 1; k < Knots; k++)
            {
                var neighbours = (sums[k - 1].WithNext * corrections[k - 1]) + (sums[k].WithNext * corrections[k + 1]);
                corrections[k] = (sums[k].Errors - neighbours) / (sums[k].Own + PseudoCount);
            }
        }

        var levels = new double[Knots];
        for (var k = 1; k < Knots; k++)
            levels[k] = Math.Clamp(((double)k / Calibration.Pieces) + corrections[k], levels[k - 1], 1);
        return new(levels);
    }

    private void Add(double chance, bool won, double weight)
    {
        var (knot, share) = Calibration.Locate(chance);
        var error = weight * ((won ? 1 : 0) - chance);
        sums[knot].Own += weight * (1 - share) * (1 - share);
        sums[knot].WithNext += weight * (1 - share) * share;
        sums[knot].Errors += (1 - share) * error;
        sums[knot + 1].Own += weight * share * share;
        sums[knot + 1].Errors += share * error;
    }

    private void Fade(double kept)
    {
        foreach (ref var knot in sums.AsSpan())
        {
            knot.Own *= kept;
            knot.WithNext *= kept;
            knot.Errors *= kept;
        }
    }

    [ProtoContract]
    private struct Knot
    {
        [ProtoMember(1)]
        public double Own;

        [ProtoMember(2)]
        public double WithNext;

        [ProtoMember(3)]
        public double Errors;
    }
}
