namespace BidOrleans.Engine.Training;

/// <summary>Keeps a few of the models of a campaign or a market, and goes back to one.</summary>
internal static class ModelHistory
{
    /// <summary>With the serving one.</summary>
    private const int MaxKept = 8;

    private const int MaxUndone = 16;

    /// <summary>Models are spaced by the logarithm of their age, counted from this share of the oldest's.</summary>
    private const double FinestShare = 0.02;

    private static readonly TimeSpan Reach = TimeSpan.FromDays(2);

    /// <summary>
    /// The models to keep once there is a new one. One stays that is older than the reach, so that all of it is
    /// covered.
    /// </summary>
    public static KeptModel[] With(KeptModel[] earlier, KeptModel latest)
    {
        List<KeptModel> kept = [.. earlier, latest];
        double AgeOf(int i) => Math.Max(0, (latest.Model.PublishedAt - kept[i].Model.PublishedAt).TotalSeconds);

        while (kept.Count > 1 && AgeOf(1) >= Reach.TotalSeconds)
            kept.RemoveAt(0);
        if (kept.Count <= MaxKept)
            return [.. kept];
        var finest = FinestShare * AgeOf(0);
        var leastMissed = Enumerable
            .Range(1, kept.Count - 2)
            .MinBy(i => (AgeOf(i - 1) + finest) / (AgeOf(i + 1) + finest));
        kept.RemoveAt(leastMissed);
        return [.. kept];
    }

    public static async Task RollBackAsync(CampaignStore owner, DateTimeOffset before, SteadyClock clock)
    {
        await owner.ChangeAsync(async () =>
        {
            var state = owner.State;
            var kept = state.KeptModels.LastOrDefault(kept => kept.Model.PublishedAt < before)
                ?? throw NoneBefore(state, before);
            var log = (await owner.ReadLedgerAsync()).Last;
            var restored = kept with
            {
                Model = kept.Model with { Version = state.Model!.Version + 1, PublishedAt = clock.UtcNow },
            };
            await owner.SaveAsync(
                state with
                {
                    Model = restored.Model,
                    Checkpoint = kept.Checkpoint,
                    KeptModels =
                    [
                        .. state.KeptModels.Where(other => other.Model.PublishedAt < before).TakeLast(MaxKept - 1),
                        restored,
                    ],
                    Undone = [.. state.Undone.TakeLast(MaxUndone - 1), new(kept.Fitted, log.Counters.Outcomes)],
                    Fitted = log.Counters.Outcomes,
                    LateWinsFitted = log.Counters.LateWins,
                    FittedAt = clock.UtcNow,
                    LastFit = $"Rolled back to the model of {kept.Model.PublishedAt:u}.",
                    LastFitFailed = false,
                    FitWarnings = [],
                    Fallbacks = [],
                    FreshFor = 0,
                }
            );
        });
    }

    private static BidOrleansException NoneBefore(CampaignState state, DateTimeOffset before)
    {
        var times = state.KeptModels.Select(kept => $"{kept.Model.PublishedAt:u}").DefaultIfEmpty("none");
        return new(
            Refusal.Conflict,
            $"No model is kept from before {before:u}. The times of those that are kept: {string.Join(", ", times)}."
        )
        {
            Field = "before",
        };
    }
}
