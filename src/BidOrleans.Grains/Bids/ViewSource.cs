using BidOrleans.Grains.Campaigns;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Storage;

namespace BidOrleans.Grains.Bids;

/// <summary>Finds out what a campaign is serving.</summary>
internal sealed class ViewSource(
    IGrainFactory grains,
    [FromKeyedServices(StoreLayout.StateProvider)] IGrainStorage states,
    TimeProvider clock
)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan UrgentPatience = TimeSpan.FromMilliseconds(40);

    /// <summary>
    /// Null if there is no such campaign. Its grain may be moving, or on a silo that has just died, so when a bid is waiting
    /// and the grain is slow, the grain's stored state is read instead.
    /// </summary>
    public async Task<CampaignView?> GetAsync(string campaign, ICampaignWatcher watcher, bool urgent)
    {
        var grain = grains.GetGrain<ICampaignGrain>(campaign);
        var asked = grain.WatchAsync(watcher);
        asked.Ignore();
        await ((Task)asked.WaitAsync(urgent ? UrgentPatience : Patience, clock)).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing
        );
        if (asked.IsCompletedSuccessfully)
            return asked.Result;
        if (urgent)
        {
            var stored = new GrainState<CampaignState>(new());
            var read = states.ReadStateAsync(CampaignGrain.StateName, grain.GetGrainId(), stored);
            await read.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (read.IsCompletedSuccessfully && stored.State?.Format <= CampaignState.FormatVersion)
                return stored.RecordExists ? stored.State.ToView() : null;
        }

        throw new BidOrleansException(Refusal.Unavailable, $"Campaign '{campaign}' could not be reached.");
    }
}
