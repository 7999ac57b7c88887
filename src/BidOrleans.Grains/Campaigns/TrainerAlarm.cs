namespace BidOrleans.Grains.Campaigns;

/// <summary>Wakes a campaign's trainer when it has something new to do, and not on every commit.</summary>
internal sealed class TrainerAlarm(Func<ITrainerGrain> trainer, TimeProvider clock)
{
    /// <summary>A trainer that has not been heard from for this long may have gone down with its silo.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private bool isAsleep = true;
    private long? wokenAt;

    /// <summary>A trainer that was given a fit, or a time for one, will ask again. Any other is woken as soon as there is cause.</summary>
    public void Told(TrainingPlan plan, bool isFitWanted)
    {
        isAsleep = !plan.HasWorkInSight;
        wokenAt = plan.Order is not null || isFitWanted ? clock.GetTimestamp() : null;
    }

    public void Check(bool isFitWanted, bool isFitInSight)
    {
        var hasCause = isFitWanted || (isAsleep && isFitInSight);
        var wasJustWoken = wokenAt is { } at && clock.GetElapsedTime(at) < Patience;
        if (!hasCause || wasJustWoken)
            return;
        wokenAt = clock.GetTimestamp();
        trainer().WakeAsync().Ignore();
    }
}
