namespace BidOrleans.Learning.Auto.Records;

/// <summary>
/// Measures how much steeper the win curve is than the model believes, in each band of values. From wins alone, the
/// model learns its slope mostly from how bids differ between auctions, and whatever else differs with them misleads
/// it. Trials above and under the best bid differ only by the random draw.
/// </summary>
[ProtoContract]
internal sealed class SteepnessCheck
{
    private const double Flattest = 0.4;
    private const double Steepest = 2.5;

    // How many variances of an estimate are put down to chance, without a link to the value and with one.
    private const double ShrinkageWithoutLink = 8;
    private const double ShrinkageWithLink = 0.9;

    /// <summary>A band's neighbours' trials count this much for it.</summary>
    private const double NeighbourWeight = 0.5;

    [ProtoMember(1)]
    private readonly Contrast[] bands = new Contrast[Steepness.Bands];

    [ProtoAfterDeserialization]
    public void Check() => StoredModel.Require(bands.Length == Steepness.Bands, "trials");

    /// <summary>
    /// Takes a trial that the model gave a <paramref name="chance"/> of winning, before it learned the outcome.
    /// </summary>
    public void Add(in Observation trial, double chance) =>
        bands[Steepness.BandOf(trial.Auction.Value)].Add(trial, chance);

    public void Fade(double kept)
    {
        foreach (ref var band in bands.AsSpan())
            band.Fade(kept);
    }

    /// <summary>
    /// A band departs from the whole, and the whole from the model, by what chance does not explain (James and Stein
    /// 1961).
    /// </summary>
    public float[] Measure(double linkChance)
    {
        var shrinkage = double.Lerp(ShrinkageWithoutLink, ShrinkageWithLink, linkChance);
        Contrast whole = default;
        foreach (ref readonly var band in bands.AsSpan())
            whole.Add(band);
        var overall = whole.Shrink(toward: 1, shrinkage);
        var steepness = new float[Steepness.Bands];
        for (var band = 0; band < Steepness.Bands; band++)
        {
            var near = bands[(band + 1) % Steepness.Bands];
            near.Add(bands[(band + Steepness.Bands - 1) % Steepness.Bands]);
            near.Fade(NeighbourWeight);
            near.Add(bands[band]);
            steepness[band] = (float)Math.Clamp(near.Shrink(overall, shrinkage), Flattest, Steepest);
        }

        return steepness;
    }

    /// <summary>Trials on both sides of the best bid.</summary>
    [ProtoContract]
    private struct Contrast
    {
        /// <summary>Each side needs this many expected wins before it is judged.</summary>
        private const double FewestWins = 2;
        private const double LeastRise = 0.1;
        private const double UsualDepartureVariance = 0.25;

        [ProtoMember(1)]
        private Side lower;

        [ProtoMember(2)]
        private Side higher;

        public void Add(in Observation trial, double chance) =>
            (trial.Pick == Pick.Lower ? ref lower : ref higher).Add(trial, chance);

        public void Add(in Contrast other)
        {
            lower.Add(other.lower);
            higher.Add(other.higher);
        }

        public void Fade(double kept)
        {
            lower.Fade(kept);
            higher.Fade(kept);
        }

        /// <summary>
        /// The real rise in the log of the win rate from one side to the other, over the rise that was expected.
        /// </summary>
        public readonly double Shrink(double toward, double shrinkage)
        {
            if (Math.Min(lower.Expected, higher.Expected) < FewestWins)
                return toward;
            var expectedRise = Math.Max(LeastRise, Math.Log(higher.ExpectedRate / lower.ExpectedRate));
            var departure = 1 + ((higher.Surprise - lower.Surprise) / expectedRise) - toward;
            var variance = (higher.SurpriseVariance + lower.SurpriseVariance) / (expectedRise * expectedRise);
            var explained = shrinkage * variance;
            var unexplained = departure * departure > explained ? departure - (explained / departure) : 0;
            return toward + (unexplained / (1 + (variance / UsualDepartureVariance)));
        }
    }

    [ProtoContract]
    private struct Side
    {
        [ProtoMember(1)]
        private double auctions;

        [ProtoMember(2)]
        private double wins;

        [ProtoMember(3)]
        private double expected;

        [ProtoMember(4)]
        private double squaredErrors;

        public readonly double Expected => expected;

        public readonly double ExpectedRate => expected / auctions;

        /// <summary>The log of the wins over those that were expected.</summary>
        public readonly double Surprise => Math.Log((wins + 0.5) / (expected + 0.5));

        public readonly double SurpriseVariance => (squaredErrors + 0.5) / Math.Pow(wins + 0.5, 2);

        public void Add(in Observation trial, double chance)
        {
            var won = trial.Won ? 1 : 0;
            auctions += trial.Weight;
            wins += trial.Weight * won;
            expected += trial.Weight * chance;
            squaredErrors += Math.Pow(trial.Weight * (won - chance), 2);
        }

        public void Add(in Side other)
        {
            auctions += other.auctions;
            wins += other.wins;
            expected += other.expected;
            squaredErrors += other.squaredErrors;
        }

        public void Fade(double kept)
        {
            auctions *= kept;
            wins *= kept;
            expected *= kept;
            squaredErrors *= kept * kept;
        }
    }
}
