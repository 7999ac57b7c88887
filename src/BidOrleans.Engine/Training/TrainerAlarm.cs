namespace BidOrleans.Engine.Training;

/// <summary>
/// Wakes the trainer of a campaign or a market when it has something new to do, and not on every commit.
/// </summary>
internal sealed class TrainerAlarm(CampaignStore owner, Surroundings silo)
{
    /// <summary>A trainer that has not been heard from for this long may have gone down with its silo.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private bool isAsleep = true;
    private long? wokenAt;

    /// <summary>
    /// A trainer that was given a fit, or a time for one, will ask again. Any other is woken as soon as there is cause.
    /// </summary>
    public void Told(TrainingPlan plan, bool isFitWanted)
    {
        isAsleep = !plan.HasWorkInSight;
        wokenAt = plan.Order is not null || isFitWanted ? silo.Time.GetTimestamp() : null;
    }

    public void Check(LedgerState ledger)
    {
        var planner = FitPlanner.Of(owner, silo);
        var hasCause = planner.IsWanted(ledger) || (isAsleep && planner.IsInSight(ledger));
        var wasJustWoken = wokenAt is { } at && silo.Time.GetElapsedTime(at) < Patience;
        if (!hasCause || wasJustWoken)
            return;
        wokenAt = silo.Time.GetTimestamp();
        silo.Peers.Trainer(owner.Id).WakeAsync().Forget();
    }
}
