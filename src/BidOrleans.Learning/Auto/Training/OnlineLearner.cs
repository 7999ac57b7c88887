using System.Runtime.CompilerServices;

namespace BidOrleans.Learning.Auto.Training;

/// <summary>A <see cref="PriceModel"/> and all that trains it. It learns each outcome once, in place, and keeps none.</summary>
[SkipLocalsInit]
internal sealed class OnlineLearner
{
    /// <summary>Until it has learned this many outcomes, every part of the model learns from each, and is scored on each.</summary>
    public const int YouthOutcomes = 32_768;

    /// <summary>After that, only one outcome in this many is scored, and teaches the parts that are not in use.</summary>
    private const int TrialEvery = 8;

    private const int TrialsBetweenReviews = 32;
    private const int WeightsAtOnce = 256;
    private const int FirstPriorUpdate = 64;
    private const double PriorUpdateGrowth = 1.1;
    private const int LongestPriorWait = 65_536;

    // The blend is chosen on the last half of the trials, within these bounds.
    private const double LeastBlendMemory = 200;
    private const double GreatestBlendMemory = 20_000;

    private readonly PriceModel model;
    private readonly TableTrainer table;
    private readonly RegressionTrainer[] regressions;
    private readonly LandscapeTrainer landscape;
    private readonly BlendSelector blend;
    private ExplorationPlanner exploration;
    private CaseControlSampling sampling;
    private Progress progress = new() { NextPriorUpdate = FirstPriorUpdate };

    private OnlineLearner(
        PriceModel model,
        TableTrainer table,
        RegressionTrainer[] regressions,
        LandscapeTrainer? landscape = null,
        BlendSelector? blend = null
    )
    {
        this.model = model;
        this.table = table;
        this.regressions = regressions;
        this.landscape = landscape ?? new(model, table);
        this.blend = blend ?? new();
    }

    public PriceModel Model => model;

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
        for (var r = 0; r < regressions.Length; r++)
        {
            regressions[r] = RegressionTrainer.Initialize(
                (PriceAxis)r,
                encoder,
                outcomes,
                previous?.model.Regressions[r]
            );
        }

        var model = new PriceModel
        {
            Encoder = encoder,
            Table = table.Table,
            Regressions = Array.ConvertAll(regressions, trainer => trainer.Regression),
            Landscape = Landscape.Flat(PriceCells.For(outcomes), encoder.Unit),
        };

        // The priors that it takes over are better than its own, until it has seen about as much.
        var learner = new OnlineLearner(model, table, regressions);
        learner.progress.NextPriorUpdate = Math.Max(FirstPriorUpdate, previous?.model.Outcomes ?? 0);
        return learner;
    }

    /// <summary>Goes on from a model whose trainers were lost. Its weights and their variances are nearly all that they knew.</summary>
    public static OnlineLearner Resume(PriceModel served)
    {
        var model = served.Freeze();
        var regressions = Array.ConvertAll(model.Regressions, regression =>
            RegressionTrainer.Resume(regression, model.Encoder)
        );
        return new(model, TableTrainer.Over(model.Table, model.Encoder), regressions);
    }

    public static OnlineLearner Read(BinaryReader reader)
    {
        var model = PriceModel.Read(reader);
        var table = TableTrainer.Read(reader, model.Table);
        var regressions = Array.ConvertAll(model.Regressions, regression => RegressionTrainer.Read(reader, regression));
        return new(model, table, regressions, LandscapeTrainer.Read(reader, model, table), BlendSelector.Read(reader))
        {
            exploration = reader.ReadValue<ExplorationPlanner>(),
            sampling = reader.ReadValue<CaseControlSampling>(),
            progress = reader.ReadValue<Progress>(),
        };
    }

    public void Write(BinaryWriter writer)
    {
        model.Write(writer);
        table.Write(writer);
        foreach (var regression in regressions)
            regression.Write(writer);
        landscape.Write(writer);
        blend.Write(writer);
        writer.WriteValue(exploration);
        writer.WriteValue(sampling);
        writer.WriteValue(progress);
    }

    public void Learn(ReadOnlySpan<Observation> outcomes)
    {
        for (var i = 0; i < outcomes.Length; i++)
        {
            if (i % WeightsAtOnce == 0)
                sampling.Add(outcomes.Slice(i, Math.Min(WeightsAtOnce, outcomes.Length - i)));
            var isTrial = IsYoung || new SeededRandom((ulong)model.Outcomes).Below(TrialEvery) == 0;
            Learn(outcomes[i], isTrial);
            model.Outcomes++;
            if (isTrial && ++progress.Trials % TrialsBetweenReviews == 0)
                Review();
            if (model.Outcomes >= progress.NextPriorUpdate)
                UpdatePriors();
        }

        // What is derived from the weights must be as it will be when they are read back, so that a restart changes no bid.
        landscape.UpdateSpikes();
        foreach (var regression in model.Regressions)
            regression.RefreshShape();
    }

    /// <summary>Gives a scale to each numeric field that is new in these outcomes, or that has outgrown its own.</summary>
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
            .Zip(model.Shares, (regression, share) => share * regression.SteepnessVariance)
            .Sum();
        return exploration.Plan(steepnessVariance, needsProbes);
    }

    private void Learn(in Observation sampled, bool isTrial)
    {
        var encoder = model.Encoder;
        Span<Term> terms = stackalloc Term[FeatureEncoder.MaxTerms(sampled.Auction.Features.Length)];
        terms = terms[..encoder.Encode(sampled.Auction, terms, out var common)];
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
            if (!isTrial && regressions[r].IsIdle)
                continue;
            var numbers = model.Regressions[r].NumbersOf(common, encoder);
            var forecast = model.Regressions[r].Predict(outcome.Auction, belief, numbers, encoder);
            forecasts[r] = forecast.Curve;
            var residual = regressions[r]
                .Learn(new(outcome, encoder, forecast, belief, numbers) { LogOddsRise = logOddsRise }, ref step);
            leading = r == progress.Leader ? residual : leading;
        }

        if (isTrial || model.LandscapeShare > 0)
        {
            if (isSampled)
            {
                outcome = sampling.AgainstTrueOdds(
                    sampled,
                    forecasts[(int)progress.Leader].At(encoder.InUnits(outcome.Bid))
                );
            }

            LearnLandscape(outcome, terms, forecasts, isTrial);
        }

        table.Learn(terms, step, leading);
        exploration.Add(sampled, leading);
    }

    /// <summary>The landscape learns what the regressions' <paramref name="forecasts"/> missed. A trial first scores them all.</summary>
    private void LearnLandscape(in Observation outcome, ReadOnlySpan<Term> terms, in CurveList forecasts, bool isTrial)
    {
        var curve = new WinCurve<VectorKernel>(model, outcome.Auction.Floor);
        for (var r = 0; r < regressions.Length; r++)
        {
            if (model.Shares[r] > 0)
                curve.Add(forecasts[r], model.Shares[r]);
        }

        Span<float> masses = stackalloc float[PriceCells.Count];
        landscape.Admit(terms);
        curve.Correct(terms, share: 1, masses);
        if (isTrial)
            Score(outcome, forecasts, curve);
        landscape.Learn(outcome, curve, masses, terms);
    }

    private void Score(in Observation outcome, in CurveList forecasts, in WinCurve<VectorKernel> corrected)
    {
        var interval = ScoredInterval.Of(outcome);
        Span<float> masses = stackalloc float[PriceModel.RegressionCount];
        for (var r = 0; r < masses.Length; r++)
            masses[r] = interval.MassUnder(forecasts[r], model.Encoder);
        blend.ScoreRegressions(outcome, masses);

        // Only the landscape can tell a spike from a narrow hump, and the ladder is too coarse to show it.
        if (outcome.IsExact && model.Landscape.Cells.IsSpike(outcome.Price))
            interval = ScoredInterval.JustAt(outcome.Price);
        var smoothAtLower = interval.HasLower ? corrected.SmoothAt(interval.Lower) : 0;
        var smoothAtUpper = interval.HasUpper ? corrected.SmoothAt(interval.Upper) : 1;
        var correctedMass = ScoredInterval.Mass(
            interval.HasLower ? corrected.Corrected(interval.Lower, smoothAtLower) : 0,
            interval.HasUpper ? corrected.Corrected(interval.Upper, smoothAtUpper) : 1
        );
        blend.ScoreLandscape(outcome, ScoredInterval.Mass(smoothAtLower, smoothAtUpper), correctedMass);
    }

    /// <summary>Chooses the blend again, and so which parts are in use.</summary>
    private void Review()
    {
        blend.Fade(
            1 - (TrialsBetweenReviews / Math.Clamp(progress.Trials / 2.0, LeastBlendMemory, GreatestBlendMemory))
        );
        model.Shares = blend.RegressionShares();
        model.LandscapeShare = blend.LandscapeShare();
        progress.Leader = Array.IndexOf(model.Shares, model.Shares.Max());
        for (var r = 0; r < regressions.Length; r++)
            regressions[r].IsIdle = model.Shares[r] == 0 && blend.IsFarBehind(r);
        landscape.UpdateSpikes();
    }

    private void UpdatePriors()
    {
        table.UpdatePriors(model.Encoder);
        landscape.Rearrange();
        if (!IsYoung)
            table.FadeRecentOutcomes();
        progress.NextPriorUpdate =
            model.Outcomes + (long)Math.Clamp(model.Outcomes * (PriorUpdateGrowth - 1), 1, LongestPriorWait);
    }

    /// <summary>Stored as it lies in memory.</summary>
    private struct Progress
    {
        public long Trials;
        public long NextPriorUpdate;

        /// <summary>The regression with the greatest share, whose errors tell whether a term has drifted.</summary>
        public long Leader;
    }
}
