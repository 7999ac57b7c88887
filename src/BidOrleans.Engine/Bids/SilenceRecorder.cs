using System.Collections.Concurrent;

namespace BidOrleans.Engine.Bids;

/// <summary>
/// Tells campaigns of their bids, so that silence can be weighed, five times a second and off the bids' path. A crash
/// loses those not yet recorded. They never become losses, and their wins count as money and teach nothing.
/// </summary>
internal sealed class SilenceRecorder(Surroundings silo) : SiloLoop(TimeSpan.FromMilliseconds(200))
{
    private const long ForgetAfterMilliseconds = 600_000;

    private readonly ConcurrentDictionary<CampaignKey, SilentBids> campaigns = new();

    /// <summary>How many samples were held at the last tick.</summary>
    private int held;

    /// <summary>Returns the bid as its ticket must have it.</summary>
    public IssuedBid Record(string campaign, long incarnation, IssuedBid bid, WinChance chance, long wait)
    {
        var bids = campaigns.GetOrAdd(
            new(campaign, incarnation),
            static (key, random) => new(key, random.NextInt64()),
            silo.Random
        );

        // One campaign that cannot commit must not take the places of all the others.
        var hasRoom =
            held < silo.Settings.MaxUnrecordedBids && bids.Held < Math.Max(1, silo.Settings.MaxUnrecordedBids / 4);

        if (bids.Add(bid, chance, wait, hasRoom) is not { } sample)
            return bid;
        if (!hasRoom)
            silo.Metrics.UnrecordedBids.Add(1);
        return sample with { IsSampled = hasRoom };
    }

    public override void Tick() => Send(isLast: false);

    public override async Task FinishAsync()
    {
        for (var attempt = 0; attempt < 4 && campaigns.Values.Any(bids => !bids.IsEmpty); attempt++)
        {
            Send(isLast: true);
            await Task.WhenAll(campaigns.Values.Select(bids => bids.Sending))
                .SettledWithin(TimeSpan.FromSeconds(2), silo.Time);
        }
    }

    private void Send(bool isLast)
    {
        var (total, now) = (0, silo.Clock.Now);
        foreach (var (key, bids) in campaigns)
        {
            total += bids.Held;
            if (!bids.Sending.IsCompleted)
                continue;

            if (isLast ? !bids.IsEmpty : bids.IsDue(now))
                (bids.Sending = bids.SendAsync(silo.Peers)).Forget();
            else if (now - bids.UsedAt > ForgetAfterMilliseconds)
                Drop(key, bids);
        }

        held = total;
    }

    /// <summary>A bid may have found it just before it went, so it is given one last turn.</summary>
    private void Drop(CampaignKey key, SilentBids bids)
    {
        campaigns.TryRemove(key, out _);
        SendLastAsync().Forget();

        async Task SendLastAsync()
        {
            await Task.Delay(Period, silo.Time);
            if (!bids.IsEmpty)
                await bids.SendAsync(silo.Peers);
        }
    }
}
