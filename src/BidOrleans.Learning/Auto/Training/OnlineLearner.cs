using System.Runtime.CompilerServices;

namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// A <see cref="PriceModel"/> and all that trains it. It learns each outcome once, in place, and keeps none.
/// </summary>
[SkipLocalsInit]
[ProtoContract(SkipConstructor = true)]
internal sealed class OnlineLearner
{
    /// <summary>
    /// Until it has learned this many outcomes, every part of the model learns from each, and is scored on each.
    /// </summary>
    public const int YouthOutcomes = 32_768;

    /// <summary>
    /// After that, only one outcome in this many is scored, and teaches the parts that are not in use.
    /// </summary>
    private const int ScoreEvery = 8;

    /// <summary>From this many outcomes, only half as many are scored, and a bid blends fewer regressions.</summary>
    public const int AgedOutcomes = 4 * YouthOutcomes;

    private const int WeightsAtOnce = 256;
    private const int FirstPriorUpdate = 64;
    private const double PriorUpdateGrowth = 1.1;
    private const int LongestPriorWait = 65_536;

    [ProtoMember(1)]
    private readonly PriceModel model;

    [ProtoMember(2)]
    private readonly TableTrainer table;

    [ProtoMember(3)]
    private readonly RegressionTrainer[] regressions;

    [ProtoMember(4)]
    private readonly LandscapeTrainer landscape;

    [ProtoMember(5)]
    private readonly BuyerRegistry buyers;

    [ProtoMember(6)]
    private ExplorationPlanner exploration;

    [ProtoMember(7)]
    private CaseControlSampling sampling;

    [ProtoMember(8)]
    private long nextPriorUpdate = FirstPriorUpdate;

    private OnlineLearner(PriceModel model, TableTrainer table, RegressionTrainer[] regressions)
    {
        this.model = model;
        this.table = table;
        this.regressions = regressions;
        landscape = LandscapeTrainer.Over(model, table);
        buyers = BuyerRegistry.Over(model, table);
    }

    public PriceModel Model => model;

    /// <summary>
    /// Over how many outcomes the level of prices stays much the same. It is infinite in a market that stays put.
    /// </summary>
    public double Memory => regressions[buyers.Latest?.Leader ?? 0].Memory;

    public bool IsYoung => model.Outcomes < YouthOutcomes;

    /// <summary>
    /// A learner whose scales and cells suit some outcomes that it has yet to learn. From a <paramref name="previous"/>
    /// one it takes how much each field matters, and roughly what the noise is like.
    /// </summary>
    public static OnlineLearner Initialize(ReadOnlySpan<Observation> outcomes, OnlineLearner? previous)
    {
        var encoder = NumberSurvey.Initialize(outcomes);
        var table = previous?.table.Restart(encoder)
            ?? TableTrainer.Over(WeightTable.Empty(GroupPriors.Empty()), encoder);
        var regressions = new RegressionTrainer[PriceModel.RegressionCount];
        var guess = new FirstGuess(outcomes, encoder);
        for (var r = 0; r < regressions.Length; r++)
            regressions[r] = guess.Start((PriceAxis)r, previous?.model.Regressions[r]);

        var model = new PriceModel
        {
            Encoder = encoder,
            Table = table.Table,
            Regressions = Array.ConvertAll(regressions, trainer => trainer.Regression),
            Landscape = Landscape.Flat(PriceCells.For(outcomes), encoder.Unit),
        };

        // The priors that it takes over are better than its own, until it has seen about as much.
        var learner = new OnlineLearner(model, table, regressions);
        learner.nextPriorUpdate = Math.Max(FirstPriorUpdate, previous?.model.Outcomes ?? 0);
        return learner;
    }

    /// <summary>
    /// Goes on from a model whose trainers were lost. Its weights and their variances are nearly all that they knew.
    /// </summary>
    public static OnlineLearner Resume(PriceModel served)
    {
        var model = served.Freeze();
        var regressions = Array.ConvertAll(model.Regressions, regression =>
            regression.IsUntrained
                ? RegressionTrainer.Start(regression, model.Encoder, seesPrices: true)
                : RegressionTrainer.Resume(regression, model.Encoder)
        );
        return new(model, TableTrainer.Over(model.Table, model.Encoder), regressions);
    }

    /// <summary>The model is stored once, so each trainer is given its part of the model again.</summary>
    [ProtoAfterDeserialization]
    public void Restore()
    {
        StoredModel.Require(
            this
                is {
                    model: not null,
                    table: not null,
                    landscape: not null,
                    buyers: not null,
                    regressions.Length: PriceModel.RegressionCount
                },
            "trainers"
        );
        table.Attach(model.Table);
        for (var r = 0; r < regressions.Length; r++)
            regressions[r].Attach(model.Regressions[r]);
        landscape.Attach(model, table);
        buyers.Attach(model, table);
    }

    public void Learn(ReadOnlySpan<Observation> outcomes)
    {
        for (var i = 0; i < outcomes.Length; i++)
        {
            if (i % WeightsAtOnce == 0)
                sampling.Add(outcomes.Slice(i, Math.Min(WeightsAtOnce, outcomes.Length - i)));
            Learn(outcomes[i]);
            model.Outcomes++;
            if (model.Outcomes >= nextPriorUpdate)
                UpdatePriors();
        }

        // What is derived from the weights must be as it will be when they are read back, so that a restart changes no
        // bid.
        landscape.UpdateSpikes();
        foreach (var regression in model.Regressions)
            regression.RefreshShape();
    }

    /// <summary>
    /// Gives a scale to each numeric field that is new in these outcomes, or that has outgrown its own.
    /// </summary>
    public void SurveyNumbers(ReadOnlySpan<Observation> outcomes)
    {
        var before = model.Encoder;
        var rescaled = new List<uint>();
        model.Encoder = NumberSurvey.Extend(before, outcomes, rescaled);
        rescaled.ForEach(table.Forget);
        foreach (
            var field in model.Encoder.Fields.Where(field =>
                before.Find(field.Field) < 0 || rescaled.Contains(field.Field)
            )
        )
        {
            foreach (var regression in regressions)
                regression.StartSlope(field);
        }
    }

    public Exploration PlanExploration(bool needsProbes)
    {
        var steepnessVariance = regressions
            .Zip(model.StrategyOf(model.IndexOf(0)).Shares, (regression, share) => share * regression.SteepnessVariance)
            .Sum();
        return exploration.Plan(steepnessVariance, needsProbes);
    }

    private void Learn(in Observation sampled)
    {
        var buyer = buyers.Find(sampled.Member);
        var isScored = IsScored(sampled);
        var encoder = model.Encoder;
        Span<Term> terms = stackalloc Term[FeatureEncoder.MaxTerms(sampled.Auction.Features.Length)];
        terms = terms[..encoder.Encode(sampled.Auction, buyer.Index, terms, out var common)];
        table.Admit(terms, encoder);
        var belief = model.Table.Sum(terms);
        var isSampled = !sampling.IsNone;
        var outcome = isSampled ? sampling.AgainstRaisedOdds(sampled) : sampled;
        var logOddsRise = isSampled ? sampling.LogOddsRise : 0;

        Unsafe.SkipInit(out CurveList forecasts);
        HeadStep step = default;
        Residual leading = default;
        for (var r = 0; r < regressions.Length; r++)
        {
            if (!isScored && buyer.State.Skips(r))
                continue;
            var numbers = model.Regressions[r].NumbersOf(common, encoder);
            var forecast = model.Regressions[r].Predict(outcome.Auction, belief, numbers, encoder);
            forecasts[r] = forecast.Curve;
            if (!buyers.Trains(buyer, (PriceAxis)r))
                continue;
            var residual = regressions[r]
                .Learn(new(outcome, encoder, forecast, belief, numbers) { LogOddsRise = logOddsRise }, ref step);
            leading = r == buyer.State.Leader ? residual : leading;
        }

        buyer.State.Record.Add(sampled);
        if (isScored || buyer.Strategy.LandscapeShare > 0)
        {
            if (isSampled)
            {
                outcome = sampling.AgainstTrueOdds(
                    sampled,
                    forecasts[buyer.State.Leader].At(encoder.InUnits(outcome.Bid))
                );
            }

            LearnLandscape(outcome, sampled, buyer, terms, forecasts, isScored);
        }

        table.Learn(terms, step, leading);
        exploration.Add(sampled, leading);
        if (isScored && buyers.CountScore(buyer))
            landscape.UpdateSpikes();
    }

    /// <summary>Every move is scored, since moves show most of the curve's slope.</summary>
    private bool IsScored(in Observation outcome)
    {
        var every = model.Outcomes < AgedOutcomes ? ScoreEvery : 2 * ScoreEvery;
        return IsYoung || outcome.Pick.IsMove || new SeededRandom((ulong)model.Outcomes).Below(every) == 0;
    }

    /// <summary>
    /// The landscape learns what the regressions' <paramref name="forecasts"/> missed, once they have been scored.
    /// </summary>
    private void LearnLandscape(
        in Observation outcome,
        in Observation sampled,
        in IndexedBuyer buyer,
        ReadOnlySpan<Term> terms,
        in CurveList forecasts,
        bool isScored
    )
    {
        var auction = outcome.Auction;
        var shares = buyer.Strategy.Shares;
        var curve = new WinCurve<VectorKernel>(model, auction.Floor, buyer.Strategy.SteepnessAt(auction.Value));
        for (var r = 0; r < regressions.Length; r++)
        {
            if (shares[r] > 0)
                curve.Add(forecasts[r], shares[r]);
        }

        Span<float> masses = stackalloc float[PriceCells.Count];
        landscape.Admit(terms);
        curve.Correct(terms, share: 1, masses);
        if (isScored)
        {
            buyer.State.Blend.Score(outcome, forecasts, curve, model);
            curve.LandscapeShare = buyer.Strategy.LandscapeShare;
            buyer.State.Judge(sampled, curve);
        }

        // The margin regression says nothing of where a price is, once it is above the value.
        if (shares[(int)PriceAxis.Margin] > 0 && outcome.Price > auction.Value)
            landscape.Learn(outcome.WithoutPrice() with { Bid = auction.Value, Won = false }, curve, masses, terms);
        else
            landscape.Learn(outcome, curve, masses, terms);
    }

    private void UpdatePriors()
    {
        table.UpdatePriors(model.Encoder);
        landscape.Rearrange();
        if (!IsYoung)
            table.FadeRecentOutcomes();
        nextPriorUpdate =
            model.Outcomes + (long)Math.Clamp(model.Outcomes * (PriorUpdateGrowth - 1), 1, LongestPriorWait);
    }
}
