namespace BidOrleans.Learning.Auto.Regressions;

/// <summary>
/// A smooth model of the price to beat: on its axis, a location plus a spread times noise of a learned shape. This
/// holds the weights that all auctions share; each term adds its own from the <see cref="WeightTable"/>.
/// </summary>
[ProtoContract(SkipConstructor = true)]
internal sealed class Regression
{
    // The places of the shared weights. The slopes of the common numbers come last.
    public const int Location = 0;
    public const int LogSpread = 1;

    /// <summary>The log-odds of a price at the floor or, on the margin axis, of one above the value.</summary>
    public const int Atom = 2;
    public const int FirstShape = 3;
    public const int FirstSlope = FirstShape + NoiseShape.Knots - 1;

    /// <summary>The slope of the value, which is the first common number.</summary>
    public const int Link = FirstSlope;
    public const int Width = FirstSlope + CommonNumbers.Count;

    /// <summary>The least deviation, so that one repeated price cannot make the likelihood infinite.</summary>
    public const double LeastSpread = 0.01;
    public const float MaxLogSpread = 6;
    private const float MaxLogOdds = 15;

    /// <summary>With no floor, a price of exactly 0 is far less usual than a price at the floor is with one.</summary>
    private const float AtomWithNoFloor = -3;

    private NoiseShape shape;
    private ShapeRamps ramps;

    public Regression(PriceAxis axis, double[] weights)
    {
        Axis = axis;
        Weights = weights;
        RefreshShape();
    }

    [ProtoMember(1)]
    public PriceAxis Axis { get; }

    [ProtoMember(2)]
    public double[] Weights { get; }

    public ref readonly NoiseShape Shape => ref shape;

    public bool IsUntrained => Weights.AsSpan().SequenceEqual(Untrained(Axis).Weights);

    /// <summary>A regression that knows only what the noise on its axis is usually like.</summary>
    public static Regression Untrained(PriceAxis axis)
    {
        var weights = new double[Width];
        weights[LogSpread] = Math.Log(axis.UsualSpread());
        weights[Atom] = -2;
        NoiseShape.Normal.CopyTo(weights.AsSpan(FirstShape));
        return new(axis, weights);
    }

    [ProtoAfterDeserialization]
    public void Restore()
    {
        StoredModel.Require(Weights?.Length == Width, "regressions");
        RefreshShape();
    }

    public Regression Copy() => new(Axis, [.. Weights]);

    /// <summary>Must follow a change to the shape's weights.</summary>
    public void RefreshShape()
    {
        shape = new(Weights.AsSpan(FirstShape..FirstSlope));
        ramps = new(shape);
    }

    public ReadOnlySpan<float> NumbersOf(in CommonNumbers common, FeatureEncoder encoder) =>
        Axis == PriceAxis.Linear ? common.Plain[..encoder.CommonCount] : common.Curved[..encoder.CommonCount];

    /// <summary>
    /// The curve is widened by the uncertainty about the location, so a rare placement is bid for as one that is not
    /// well known.
    /// </summary>
    public Forecast Predict(in Auction auction, in Belief terms, ReadOnlySpan<float> numbers, FeatureEncoder encoder)
    {
        var location = Weights[Location] + terms.Mean[Heads.Location(Axis)];
        for (var slot = 0; slot < numbers.Length; slot++)
            location += Weights[FirstSlope + slot] * numbers[slot];

        var logSpread = (float)Weights[LogSpread] + (Heads.HasSpread(Axis) ? terms.Mean[Heads.LogSpread(Axis)] : 0);
        var noise = MathF.Exp(2 * float.ClampNative(logSpread, -MaxLogSpread, MaxLogSpread));
        var variance = noise + terms.Variance[Heads.Location(Axis)] + (LeastSpread * LeastSpread);
        var atom = Axis == PriceAxis.Markup ? AtomOf(auction, terms) : 0;
        var aboveValue = Axis == PriceAxis.Margin ? ChanceOf((float)Weights[Atom]) : 0;
        return new()
        {
            NoiseShare = noise / variance,
            Curve = new()
            {
                Axis = Axis,
                Shift = encoder.InUnits(Axis.Shift(auction)),
                Top = float.MaxNative(encoder.InUnits(PriceAxes.Top(auction)), 1e-30f),
                Location = (float)location,
                Precision = (float)(NoiseShape.PerDeviation / Math.Sqrt(variance)),
                Base = atom,
                Weight = 1 - atom - aboveValue,
                Shape = ramps,
            },
        };
    }

    private static float ChanceOf(float logOdds) =>
        1 / (1 + MathF.Exp(-float.ClampNative(logOdds, -MaxLogOdds, MaxLogOdds)));

    private float AtomOf(in Auction auction, in Belief terms) =>
        ChanceOf((float)Weights[Atom] + terms.Mean[Heads.Atom] + (auction.Floor > 0 ? 0 : AtomWithNoFloor));
}

/// <summary>What a regression expects of one auction.</summary>
internal struct Forecast
{
    public SmoothCurve Curve;

    /// <summary>The share of the curve's variance that is noise, and not uncertainty about the location.</summary>
    public double NoiseShare;
}
