using System.Buffers;

namespace BidOrleans.Learning.Auto;

/// <summary>
/// The default policy. A fit hands the new outcomes to the <see cref="OnlineLearner"/> in its checkpoint, and serves a
/// copy of the result unless that proves worse than what is serving. Only a young campaign reads old outcomes again.
/// </summary>
internal sealed class AutoPolicy : Policy
{
    /// <summary>
    /// The log keeps this many old outcomes, for a young campaign and for one whose checkpoint cannot be used.
    /// </summary>
    public const int RetainedOutcomes = 65_536;

    /// <summary>One fit takes in at most this many new outcomes, and leaves the rest to the next.</summary>
    public const int LargestFit = 131_072;

    /// <summary>
    /// When outcomes keep coming faster than fits take them in, those more than this far behind are passed over.
    /// </summary>
    public const int LargestBacklog = 32 * LargestFit;

    private const int ShortestEpisode = 32;
    private const int ShortestVolatileEpisode = 128;
    private const int LongestEpisode = 16_384;

    /// <summary>
    /// A young campaign starts again from all its outcomes each time that they have grown by this factor.
    /// </summary>
    private const double RetrainingGrowth = 1.5;

    public override Snapshot Warmup => ClimbingSnapshot.First;

    public override bool RefitsByTime => true;

    /// <summary>
    /// Episodes grow slowly at first, when each teaches much, and faster once the model is large enough to be costly to
    /// copy.
    /// </summary>
    public override long EpisodeEnd(long fitted)
    {
        var length = Math.Max(fitted / 256, (fitted - (OnlineLearner.YouthOutcomes * 3 / 4)) / 32);
        return fitted + Math.Clamp(length, ShortestEpisode, LongestEpisode);
    }

    public override (long From, long To) FitRange(long fitted, long available)
    {
        var firstNew = Math.Max(fitted, available - LargestBacklog);
        return (firstNew == fitted ? RetainFrom(fitted) : firstNew, Math.Min(available, firstNew + LargestFit));
    }

    public override long RetainFrom(long fitted) => Math.Max(0, fitted - RetainedOutcomes);

    /// <summary>A grown campaign does not start again. It learns a late win as one more outcome.</summary>
    public override bool RevisesCheaply(long fitted) =>
        base.RevisesCheaply(fitted) || fitted >= OnlineLearner.YouthOutcomes;

    public override bool MayRereadOutcomes(Checkpoint? checkpoint) =>
        checkpoint is not AutoCheckpoint { Learner.IsYoung: false };

    public override bool RereadsOutcomes(Checkpoint? checkpoint, long fresh, bool isRevised) =>
        checkpoint is not AutoCheckpoint last || IsDueForRetraining(last, fresh, isRevised);

    protected override FitResult FitCore(FitInput input)
    {
        var last = input.Checkpoint as AutoCheckpoint ?? Recover(input);
        var calibration = last?.Calibration ?? new();
        if (input.Serving is AutoSnapshot served)
            calibration.Learn(served, input.Observations.Span[^input.Fresh..]);

        var isRetrained = last is null || CanRetrain(last, input);
        var count = isRetrained ? input.Observations.Length : input.Fresh;
        if (isRetrained && count == 0)
            return new(null, input.Checkpoint, "Kept the model: there is no outcome to learn from.");
        var buffer = ArrayPool<Observation>.Shared.Rent(count);
        try
        {
            var outcomes = buffer.AsSpan(0, count);
            input.Observations.Span[^count..].CopyTo(outcomes);
            var checkpoint = isRetrained ? Retrain(outcomes, last?.Learner, calibration) : Continue(outcomes, last!);
            return LearnAndValidate(checkpoint, outcomes, input);
        }
        finally
        {
            ArrayPool<Observation>.Shared.Return(buffer, clearArray: true);
        }
    }

    private static bool IsDueForRetraining(AutoCheckpoint last, long fresh, bool isRevised) =>
        last.Learner.IsYoung
        && (isRevised || last.Learner.Model.Outcomes + fresh >= RetrainingGrowth * last.InitializedOn);

    private static bool CanRetrain(AutoCheckpoint last, FitInput input) =>
        IsDueForRetraining(last, input.Fresh, input.IsRevised) && HoldsAllLearned(input, last.Learner.Model);

    private static bool HoldsAllLearned(FitInput input, PriceModel model) =>
        input.Observations.Length - input.Fresh >= model.Outcomes;

    /// <summary>
    /// With no checkpoint, the serving model is the better start if it has learned more than the log still holds.
    /// </summary>
    private static AutoCheckpoint? Recover(FitInput input)
    {
        if (input.Serving is not AutoSnapshot served || HoldsAllLearned(input, served.Model))
            return null;
        return new()
        {
            Learner = OnlineLearner.Resume(served.Model),
            Audit = new(),
            Calibration = new(),
            InitializedOn = served.Model.Outcomes,
        };
    }

    /// <summary>
    /// The first outcomes were learned with scales, cells and priors that were guesses, and better ones are known now.
    /// </summary>
    private static AutoCheckpoint Retrain(
        Span<Observation> outcomes,
        OnlineLearner? previous,
        CalibrationTrainer calibration
    )
    {
        var audit = new PriceAudit();
        audit.Filter(outcomes);
        return new()
        {
            Learner = OnlineLearner.Initialize(outcomes, previous ?? Pilot(outcomes)),
            Audit = audit,
            Calibration = calibration,
            InitializedOn = outcomes.Length,
        };
    }

    /// <summary>
    /// A campaign that starts with many outcomes, as after an import or an upgrade, first finds out which fields
    /// matter.
    /// </summary>
    private static OnlineLearner? Pilot(ReadOnlySpan<Observation> outcomes)
    {
        if (outcomes.Length < 4 * ShortestEpisode)
            return null;
        var sample = outcomes[..Math.Min(outcomes.Length * 2 / 3, OnlineLearner.YouthOutcomes)];
        var pilot = OnlineLearner.Initialize(sample, previous: null);
        pilot.Learn(sample);
        return pilot;
    }

    private static AutoCheckpoint Continue(Span<Observation> outcomes, AutoCheckpoint last)
    {
        last.Audit.Filter(outcomes);
        last.Learner.SurveyNumbers(outcomes);
        return last;
    }

    private static FitResult LearnAndValidate(
        AutoCheckpoint checkpoint,
        ReadOnlySpan<Observation> outcomes,
        FitInput input
    )
    {
        var learner = checkpoint.Learner;
        var heldOut = input.Serving is WarmupSnapshot ? 0 : HeldOutScore.CountFor(input.Fresh);
        learner.Learn(outcomes[..^heldOut]);
        var score = HeldOutScore.Of(learner.Model, input.Serving, outcomes[^heldOut..]);
        learner.Learn(outcomes[^heldOut..]);

        var snapshot = score.IsClearlyWorse ? null : checkpoint.ToSnapshot();
        if (snapshot is null && !learner.Model.IsFinite)
            throw new ArithmeticException("The fitted model is not finite.");
        var summary =
            heldOut == 0 ? $"Served a model that has learned {learner.Model.Outcomes:N0} outcomes." : score.Summary;
        return new(snapshot, checkpoint, summary)
        {
            Warnings = checkpoint.Audit.Warnings,
            Fallbacks = snapshot is null ? null : FallbacksOf(snapshot.Model),
            FreshFor = FreshFor(learner),
        };
    }

    private static FallbackWarning[] FallbacksOf(PriceModel model) =>
        [
            .. from buyer in model.Buyers
            let warning = buyer.Fallback.Warning
            where warning is not null
            select new FallbackWarning(buyer.Member, warning),
        ];

    /// <summary>
    /// A copy serves for half of the time that the level of prices holds, but long enough to be worth copying.
    /// </summary>
    private static long FreshFor(OnlineLearner learner)
    {
        const int RowsPerOutcome = 4;
        var worthCopying = Math.Max(ShortestVolatileEpisode, learner.Model.Table.Count / RowsPerOutcome);
        return learner.Memory < 2 * LongestEpisode ? Math.Max(worthCopying, (long)(learner.Memory / 2)) : 0;
    }
}
