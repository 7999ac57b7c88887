using System.Collections.Concurrent;

namespace BidOrleans.Engine.Budgets;

/// <summary>
/// This silo's allowances. Each arm of a campaign has one for each channel, and each wait that is stated there.
/// </summary>
internal sealed class Allowances(Surroundings silo) : SiloLoop(TimeSpan.FromMilliseconds(250))
{
    /// <summary>
    /// One with nothing to do is kept for this many ticks, so that a bid which has just found it can still use it.
    /// </summary>
    private const int IdleTicks = 240;

    private readonly ConcurrentDictionary<AllowanceKey, Entry> entries = new();

    public Allowance Of(AllowanceKey key)
    {
        var entry = entries.GetOrAdd(key, static (key, host) => new(new Allowance(key, host)), silo);

        if (entry.IdleFor > 0)
            entry.IdleFor = 0;
        return entry.Allowance;
    }

    public override void Tick()
    {
        foreach (var (key, entry) in entries)
        {
            entry.IdleFor = entry.Allowance.Tend() ? 0 : entry.IdleFor + 1;
            if (entry.IdleFor > IdleTicks)
                entries.TryRemove(key, out _);
        }
    }

    public override async Task FinishAsync() =>
        await Task.WhenAll(entries.Values.Select(entry => entry.Allowance.ReturnAsync()))
            .SettledWithin(TimeSpan.FromSeconds(2), silo.Time);

    private sealed record Entry(Allowance Allowance)
    {
        public int IdleFor { get; set; }
    }
}

/// <summary>The bids that share an allowance.</summary>
/// <param name="Campaign">Theirs.</param>
/// <param name="IsHeldOut">Their arm.</param>
/// <param name="Channel">As in their <see cref="Lease"/>.</param>
/// <param name="StatedWait">Their <see cref="BidTimes.Reservation"/>.</param>
internal readonly record struct AllowanceKey(CampaignKey Campaign, bool IsHeldOut, Channel? Channel, long StatedWait);
