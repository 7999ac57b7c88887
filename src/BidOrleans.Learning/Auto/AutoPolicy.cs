using System.Buffers;

namespace BidOrleans.Learning.Auto;

/// <summary>
/// The default policy. A fit hands the new outcomes to the <see cref="Learner"/> in its checkpoint, and serves a copy of
/// the result unless that proves worse than what is serving. Only a young campaign reads old outcomes again.
/// </summary>
internal sealed class AutoPolicy : Policy
{
    /// <summary>The log keeps this many old outcomes, for a young campaign and for one whose checkpoint cannot be used.</summary>
    public const int RetainedOutcomes = 65_536;

    /// <summary>One fit takes in at most this many new outcomes, and leaves the rest to the next.</summary>
    public const int LargestFit = 131_072;

    /// <summary>When outcomes keep coming faster than fits take them in, those more than this far behind are passed over.</summary>
    public const int LargestBacklog = 32 * LargestFit;

    private const int ShortestEpisode = 32;
    private const int LongestEpisode = 16_384;

    /// <summary>A young campaign starts again from all its outcomes each time that they have grown by this factor.</summary>
    private const double RefoundingGrowth = 1.5;

    public override Snapshot Warmup { get; } = new WarmupSnapshot(BidRange.Any);

    public override bool RefitsByTime => true;

    /// <summary>Episodes grow slowly at first, when each teaches much, and faster once the model is large enough to be dear to copy.</summary>
    public override long EpisodeEnd(long fitted)
    {
        var length = Math.Max(fitted / 256, (fitted - (Learner.YouthOutcomes * 3 / 4)) / 32);
        return fitted + Math.Clamp(length, ShortestEpisode, LongestEpisode);
    }

    public override (long From, long To) FitRange(long fitted, long available)
    {
        var firstNew = Math.Max(fitted, available - LargestBacklog);
        return (firstNew == fitted ? RetainFrom(fitted) : firstNew, Math.Min(available, firstNew + LargestFit));
    }

    public override long RetainFrom(long fitted) => Math.Max(0, fitted - RetainedOutcomes);

    /// <summary>A grown campaign does not start again. It learns a late win as one more outcome.</summary>
    public override bool RevisesCheaply(long fitted) => base.RevisesCheaply(fitted) || fitted >= Learner.YouthOutcomes;

    public override bool MayRereadOutcomes(Checkpoint? checkpoint) =>
        checkpoint is not AutoCheckpoint { Learner.IsYoung: false };

    public override bool RereadsOutcomes(Checkpoint? checkpoint, long fresh, bool isRevised) =>
        checkpoint is not AutoCheckpoint last || IsDueForRefounding(last, fresh, isRevised);

    protected override FitResult FitCore(FitInput input)
    {
        var last = input.Checkpoint as AutoCheckpoint ?? Recover(input);
        var calibration = last?.Calibration ?? new();
        if (input.Serving is AutoSnapshot served)
            calibration.Learn(served, input.Observations.Span[^input.Fresh..]);

        var isRefounded = last is null || CanRefound(last, input);
        var count = isRefounded ? input.Observations.Length : input.Fresh;
        if (isRefounded && count == 0)
            return new(null, input.Checkpoint, "Kept the model: there is no outcome to learn from.");
        var buffer = ArrayPool<Observation>.Shared.Rent(count);
        try
        {
            var outcomes = buffer.AsSpan(0, count);
            input.Observations.Span[^count..].CopyTo(outcomes);
            var checkpoint = isRefounded ? Refound(outcomes, last?.Learner, calibration) : Continue(outcomes, last!);
            return LearnAndJudge(checkpoint, outcomes, input);
        }
        finally
        {
            ArrayPool<Observation>.Shared.Return(buffer, clearArray: true);
        }
    }

    private static bool IsDueForRefounding(AutoCheckpoint last, long fresh, bool isRevised) =>
        last.Learner.IsYoung && (isRevised || last.Learner.Model.Outcomes + fresh >= RefoundingGrowth * last.FoundedOn);

    private static bool CanRefound(AutoCheckpoint last, FitInput input) =>
        IsDueForRefounding(last, input.Fresh, input.IsRevised) && HoldsAllLearned(input, last.Learner.Model);

    private static bool HoldsAllLearned(FitInput input, PriceModel model) =>
        input.Observations.Length - input.Fresh >= model.Outcomes;

    /// <summary>With no checkpoint, the serving model is the better start if it has learned more than the log still holds.</summary>
    private static AutoCheckpoint? Recover(FitInput input)
    {
        if (input.Serving is not AutoSnapshot served || HoldsAllLearned(input, served.Model))
            return null;
        return new()
        {
            Learner = Learner.Resume(served.Model),
            Audit = new(),
            Calibration = new(),
            FoundedOn = served.Model.Outcomes,
        };
    }

    /// <summary>The first outcomes were learned with scales, cells and priors that were guesses, and better ones are known now.</summary>
    private static AutoCheckpoint Refound(Span<Observation> outcomes, Learner? previous, CalibrationTrainer calibration)
    {
        var audit = new PriceAudit();
        audit.Filter(outcomes);
        return new()
        {
            Learner = Learner.Found(outcomes, previous ?? Pilot(outcomes)),
            Audit = audit,
            Calibration = calibration,
            FoundedOn = outcomes.Length,
        };
    }

    /// <summary>A campaign that starts with many outcomes, as after an import or an upgrade, first finds out which fields matter.</summary>
    private static Learner? Pilot(ReadOnlySpan<Observation> outcomes)
    {
        if (outcomes.Length < 4 * ShortestEpisode)
            return null;
        var sample = outcomes[..Math.Min(outcomes.Length * 2 / 3, Learner.YouthOutcomes)];
        var pilot = Learner.Found(sample, previous: null);
        pilot.Learn(sample);
        return pilot;
    }

    private static AutoCheckpoint Continue(Span<Observation> outcomes, AutoCheckpoint last)
    {
        last.Audit.Filter(outcomes);
        last.Learner.SurveyNumbers(outcomes);
        return last;
    }

    private static FitResult LearnAndJudge(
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
        var verdict =
            heldOut == 0 ? $"Served a model that has learned {learner.Model.Outcomes:N0} outcomes." : score.Verdict;
        return new(snapshot, checkpoint, verdict) { Warnings = checkpoint.Audit.Warnings };
    }
}
