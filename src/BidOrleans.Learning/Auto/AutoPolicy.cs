namespace BidOrleans.Learning.Auto;

/// <summary>The default policy: a committee of experts that learns from intervals, and is served only when it proves itself.</summary>
internal sealed class AutoPolicy(long seed) : Policy
{
    private const int LongestEpisode = 500;
    private const int ShortestEpisode = 32;
    private const int HeldOutParts = 6;
    private const int MaxHeldOut = 1000;

    public override Snapshot Warmup { get; } = new WarmupSnapshot(BidRange.Any);

    public override bool RefitsByTime => true;

    public override long EpisodeEnd(long fitted) => fitted + Math.Clamp(fitted / 16, ShortestEpisode, LongestEpisode);

    public override (long From, long To) FitRange(long available) => (RetainFrom(available), available);

    public override long RetainFrom(long fitted) => Math.Max(0, fitted - Committee.MaxMemory);

    public override long RecentFrom(long fitted) => fitted - MaxHeldOut - Committee.RecentOutcomes;

    public override bool NeedsWholeRange(Checkpoint? checkpoint, long fresh) =>
        checkpoint is not AutoCheckpoint { Doubt: null } last || last.Committee.IsDueForRebuild(fresh + last.HeldOut);

    protected override FitResult FitCore(FitInput input)
    {
        var last = input.Checkpoint as AutoCheckpoint;
        var draw = Draw.For(seed, (ulong)(last?.Fits ?? 0));
        var heldOut = input.Observations.Length < 2 ? 0 : Math.Clamp(input.Fresh / HeldOutParts, 1, MaxHeldOut);
        var (training, unseen) = (input.Observations[..^heldOut], input.Observations[^heldOut..]);
        var fresh = Math.Min(training.Length, input.Fresh - heldOut + (last?.HeldOut ?? 0));

        Committee committee;
        Doubt? doubt = null;
        if (
            last is null
            || fresh > Math.Max(2 * last.Committee.Memory, 4 * ShortestEpisode)
            || fresh == training.Length
        )
        {
            committee = Committee.Found(training, draw);
        }
        else
        {
            var verdicts = last.Committee.Judge(training.Span[^fresh..]);
            doubt = last.Doubt is { } standing
                ? standing with
                {
                    Outcomes = standing.Outcomes + fresh,
                }
                : Doubt.Raise(last.Committee, verdicts);
            committee = last.Committee.Learn(
                training,
                verdicts,
                draw,
                rebuild: doubt?.CallsForRebuild(last.Committee) == true
            );
        }

        var remark = "";
        if (doubt is not null && doubt.IsRipe(last!.Committee))
        {
            if (doubt.Successor(committee, training, draw) is { } successor)
            {
                (committee, remark) = (
                    successor,
                    $" The market moved, so only the last {successor.Memory:N0} outcomes are kept."
                );
            }

            doubt = null;
        }

        var forecasts = Forecasts(input, last, committee.Memory);
        var checkpoint = new AutoCheckpoint(committee, heldOut, doubt, forecasts, (last?.Fits ?? 0) + 1);
        var candidate = new BlendSnapshot(
            committee.Blend,
            Calibration.Fit(forecasts),
            Exploration.Chance(input.Observations.Span, committee, doubt is not null)
        );
        if (input.Serving is not BlendSnapshot serving)
            return new(candidate, checkpoint, $"Served the first model, fitted on {training.Length:N0} outcomes.");
        var advantage = Verdict.Advantage(committee.Blend, serving.Blend, unseen.Span).Mean;
        return advantage >= 0
            ? new(
                candidate,
                checkpoint,
                $"Served a new model: its log loss on {heldOut:N0} unseen outcomes was lower by {advantage:0.0000}.{remark}"
            )
            : new(
                null,
                checkpoint,
                $"Kept the model: the new one's log loss on {heldOut:N0} unseen outcomes was higher by {-advantage:0.0000}.{remark}"
            );
    }

    private static Forecast[] Forecasts(FitInput input, AutoCheckpoint? last, int memory)
    {
        var forecasts = new List<Forecast>(last?.Forecasts ?? []);
        if (input.Serving is BlendSnapshot serving)
        {
            foreach (
                ref readonly var seen in input.Observations.Span[^Math.Min(input.Fresh, Calibration.MaxForecasts)..]
            )
            {
                forecasts.Add(new((float)serving.Blend.Chance(seen.Auction, seen.Bid), seen.Won ? 1 : 0));
            }
        }

        return [.. forecasts.TakeLast(Math.Min(Calibration.MaxForecasts, memory / 2))];
    }
}
