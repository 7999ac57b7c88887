using BidOrleans.Learning.Watching;

namespace BidOrleans.Engine.Status;

/// <summary>
/// Keeps the exchanges whose wins are missing in the campaign's state. From there the silos learn to probe them, and a
/// list of campaigns to warn.
/// </summary>
internal sealed class OutageKeeper(CampaignStore campaign, SteadyClock clock)
{
    private Task saving = Task.CompletedTask;

    /// <summary>As the ledger has them now or, if it is not in memory, as they were stored.</summary>
    public Outage[] Current
    {
        get
        {
            if (campaign.LoadedLedger?.State.Books.Watch.At(clock.Now) is not { } watch)
                return campaign.State.Outages;
            var open = watch.Gaps.Where(gap => gap.IsOpen);
            return [.. open.Select(gap => new Outage(gap.Exchange, gap.FirstBid, watch[gap.Exchange].ProbeShare))];
        }
    }

    /// <inheritdoc cref="WinWatch.BilledShares"/>
    public IEnumerable<UsualShare> BilledShares =>
        campaign.LoadedLedger?.State.Books.Watch.At(clock.Now).BilledShares ?? [];

    /// <summary>Stores them in the background, if they have changed.</summary>
    public void SaveSoon()
    {
        if (!saving.IsCompleted || campaign.Current is not { } state || state.Outages.SequenceEqual(Current))
            return;
        saving = campaign.ChangeAsync(() => campaign.SaveAsync(campaign.State with { Outages = Current }));
        saving.Forget();
    }
}
