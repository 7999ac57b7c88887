namespace BidOrleans.Grains.Campaigns;

/// <summary>Wakes a campaign's trainer when it has something new to do, and not on every commit.</summary>
internal sealed class TrainerAlarm(Func<ITrainerGrain> trainer, TimeProvider clock)
{
    /// <summary>A trainer that has not been heard from for this long may have gone down with its silo.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private bool isAsleep = true;
    private long? wokenAt;

    /// <summary>A trainer that was given a fit, or a time for one, will ask again. Any other is woken as soon as there is cause.</summary>
    public void Told(TrainingPlan plan, bool isEpisodeOver) =>
        (isAsleep, wokenAt) = (
            plan is { Order: null, Wait: null },
            plan.Order is not null || isEpisodeOver ? clock.GetTimestamp() : null
        );

    public void Check(in Campaign campaign)
    {
        var needsReminder = isAsleep && campaign.IsRefittedByTime;
        if (!(needsReminder || campaign.IsEpisodeOver) || (wokenAt is { } at && clock.GetElapsedTime(at) < Patience))
            return;
        wokenAt = clock.GetTimestamp();
        trainer().WakeAsync().Ignore();
    }
}
