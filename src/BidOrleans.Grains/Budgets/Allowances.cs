using System.Collections.Concurrent;

namespace BidOrleans.Grains.Budgets;

/// <summary>This silo's allowances. A campaign has one for each time that its exchanges allow for a notice.</summary>
internal sealed class Allowances(IGrainFactory grains, SteadyClock clock, TimeProvider timer)
    : SiloLoop(TimeSpan.FromMilliseconds(250), timer)
{
    /// <summary>One with nothing to do is kept for this many ticks, so that a bid which has just found it can still use it.</summary>
    private const int IdleTicks = 240;

    private readonly ConcurrentDictionary<Key, Entry> entries = new();
    private readonly TimeProvider timer = timer;

    public Allowance Of(string campaign, long incarnation, long noticeTime)
    {
        var entry = entries.GetOrAdd(
            new(campaign, incarnation, noticeTime),
            static (key, self) => self.Create(key),
            this
        );
        if (entry.IdleFor > 0)
            entry.IdleFor = 0;
        return entry.Allowance;
    }

    protected override void Tick()
    {
        foreach (var (key, entry) in entries)
        {
            entry.IdleFor = entry.Allowance.Tend() ? 0 : entry.IdleFor + 1;
            if (entry.IdleFor > IdleTicks)
                entries.TryRemove(key, out _);
        }
    }

    protected override async Task FinishAsync(CancellationToken cancellation) =>
        await Task.WhenAll(entries.Values.Select(entry => entry.Allowance.ReturnAsync()))
            .WaitAsync(TimeSpan.FromSeconds(2), cancellation)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private Entry Create(Key key)
    {
        var campaign = grains.GetGrain<ICampaignGrain>(key.Campaign);
        return new(new(request => campaign.LeaseAsync(key.Incarnation, request), key.NoticeTime, clock, timer));
    }

    private readonly record struct Key(string Campaign, long Incarnation, long NoticeTime);

    private sealed record Entry(Allowance Allowance)
    {
        public int IdleFor { get; set; }
    }
}
