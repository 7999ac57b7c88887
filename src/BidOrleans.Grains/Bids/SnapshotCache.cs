using System.Collections.Concurrent;

namespace BidOrleans.Grains.Bids;

/// <summary>
/// The campaigns that this silo bids for. Each is polled for a new revision, every second while it is busy, and a push
/// from its grain only makes that sooner. When a poll fails, the last snapshot goes on serving.
/// </summary>
internal sealed class SnapshotCache : SiloLoop, ICampaignWatcher
{
    private static readonly TimeSpan BusyPoll = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan IdlePoll = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan IdleAfter = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ForgetAfter = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan ForgetUnknownAfter = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<string, Entry> entries = new();
    private readonly ViewSource views;
    private readonly IStore store;
    private readonly SiloSettings settings;
    private readonly TimeProvider clock;
    private readonly ILogger logger;
    private readonly Lazy<ICampaignWatcher> reference;
    private int count;
    private long now;

    public SnapshotCache(
        IGrainFactory grains,
        ViewSource views,
        IStore store,
        SiloSettings settings,
        SiloMetrics metrics,
        TimeProvider clock,
        ILogger<SnapshotCache> logger
    )
        : base(TimeSpan.FromMilliseconds(250), clock)
    {
        (this.views, this.store, this.settings, this.clock, this.logger, now) = (
            views,
            store,
            settings,
            clock,
            logger,
            clock.GetTimestamp()
        );
        reference = new(
            () => grains.CreateObjectReference<ICampaignWatcher>(this),
            LazyThreadSafetyMode.PublicationOnly
        );
        metrics.Meter.CreateObservableGauge(
            "bidorleans.silo.campaigns",
            () => count,
            description: "Campaigns in this silo's cache."
        );
        metrics.Meter.CreateObservableGauge(
            "bidorleans.model.age",
            () =>
                entries.Max(entry => (clock.GetUtcNow() - entry.Value.Served?.View.Model?.PublishedAt)?.TotalSeconds)
                ?? 0,
            "s",
            "The age of the oldest model that this silo serves."
        );
    }

    /// <summary>A campaign that is already here. This neither waits nor allocates.</summary>
    public ServedCampaign? Find(string campaign, long minModelVersion)
    {
        if (!entries.TryGetValue(campaign, out var entry))
            return null;
        if (entry.UsedAt != now)
            entry.UsedAt = now;
        return entry.Served is { } served && served.ModelVersion >= minModelVersion ? served : null;
    }

    /// <summary>Loads a campaign if need be. Null if there is no such campaign.</summary>
    public async Task<ServedCampaign?> GetAsync(string campaign, long minModelVersion)
    {
        if (Find(campaign, minModelVersion) is { } served)
            return served;
        var entry = entries.TryGetValue(campaign, out var found) ? found : Add(campaign);
        return entry is { IsLoaded: true, Served: null } && minModelVersion == 0
            ? null
            : await LoadAsync(campaign, entry, fresh: entry.IsLoaded).ConfigureAwait(false);
    }

    public Task ChangedAsync(string campaign) =>
        entries.TryGetValue(campaign, out var entry) ? LoadAsync(campaign, entry, fresh: true) : Task.CompletedTask;

    protected override void Tick()
    {
        now = clock.GetTimestamp();
        var bytes = 0L;
        foreach (var (campaign, entry) in entries)
        {
            var idle = clock.GetElapsedTime(entry.UsedAt, now);
            bytes += entry.Served?.Bytes ?? 0;
            if (idle > (entry.Served is null ? ForgetUnknownAfter : ForgetAfter) && entry.Poll.IsCompleted)
                Forget(campaign);
            else if (clock.GetElapsedTime(entry.PolledAt, now) >= (idle < IdleAfter ? BusyPoll : IdlePoll))
                Poll(campaign, entry).Ignore();
        }

        var room = (long)settings.MaxCacheMegabytes << 20;
        foreach (
            var (campaign, entry) in bytes <= room
                ? []
                : entries.ToArray().OrderBy(pair => pair.Value.UsedAt).TakeWhile(_ => bytes > room)
        )
        {
            bytes -= entry.Served?.Bytes ?? 0;
            Forget(campaign);
        }
    }

    private Entry Add(string campaign)
    {
        if (count >= settings.MaxCachedCampaigns)
        {
            throw new BidOrleansException(
                Refusal.Overloaded,
                $"This silo already bids for {count} campaigns, which is its MaxCachedCampaigns."
            );
        }

        var entry = new Entry { UsedAt = now, PolledAt = now };
        var added = entries.GetOrAdd(campaign, entry);
        if (added == entry)
            Interlocked.Increment(ref count);
        return added;
    }

    private void Forget(string campaign)
    {
        if (entries.TryRemove(campaign, out _))
            Interlocked.Decrement(ref count);
    }

    /// <summary>A poll that is already under way may predate a change, so a <paramref name="fresh"/> load lets it end and starts another.</summary>
    private async Task<ServedCampaign?> LoadAsync(string campaign, Entry entry, bool fresh)
    {
        if (fresh)
            await entry.Poll.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Poll(campaign, entry).ConfigureAwait(false);
        return entry.Served;
    }

    private Task Poll(string campaign, Entry entry)
    {
        lock (entry)
        {
            if (entry.Poll.IsCompleted)
                (entry.PolledAt, entry.Poll) = (now, Task.Run(() => RefreshAsync(campaign, entry)));
            return entry.Poll;
        }
    }

    private async Task RefreshAsync(string campaign, Entry entry)
    {
        // A snapshot is deleted once the next is published, which can happen between asking and reading.
        for (var attempt = 1; ; attempt++)
        {
            var view = await views.GetAsync(campaign, reference.Value, urgent: !entry.IsLoaded);
            var held = entry.Served?.View.Incarnation == view?.Incarnation ? entry.Served : null;
            var served =
                view is null || view.Revision <= held?.View.Revision ? held : await ServeAsync(campaign, view, held);
            if (served is null && view is not null)
            {
                if (attempt < 3)
                    continue;

                // With no bids there would be no outcomes, and so no fit to mend this.
                logger.Warned(
                    campaign,
                    "Its model is missing or damaged, so an earlier one or the warm-up bids until the next fit."
                );
                served = await ServeAsync(campaign, view with { Model = held?.View.Model }, held);
            }

            (entry.Served, entry.IsLoaded) = (served, true);
            return;
        }
    }

    /// <summary>Null if the snapshot is missing or damaged.</summary>
    private async Task<ServedCampaign?> ServeAsync(string campaign, CampaignView view, ServedCampaign? held)
    {
        if (view.Model is null)
            return new(view, view.Settings.CreatePolicy().Warmup, 0);
        if (view.Model.File == held?.View.Model?.File)
            return new(view, held.Snapshot, held.Bytes);
        try
        {
            var bytes = await new Campaigns.CampaignFiles(store, campaign, view.Incarnation).ReadAsync(view.Model.File);
            return bytes is null ? null : new(view, ModelCodec.DecodeSnapshot(bytes), bytes.Length);
        }
        catch (Exception failure) when (failure is StoreException or NotSupportedException or InvalidDataException)
        {
            return failure is InvalidDataException
                ? null
                : throw new BidOrleansException(Refusal.Unavailable, failure.Message);
        }
    }

    private sealed class Entry
    {
        public volatile ServedCampaign? Served;
        public volatile bool IsLoaded;
        public volatile Task Poll = Task.CompletedTask;
        public long UsedAt;
        public long PolledAt;
    }
}
