namespace BidOrleans.Engine.Status;

/// <summary>
/// Keeps in the campaign's state what silos must know of its channels: where to sample bids, and where to probe. A list
/// of campaigns warns from the same.
/// </summary>
internal sealed class ChannelKeeper(CampaignStore campaign, SteadyClock clock)
{
    private const long LookEvery = 250;

    private Task saving = Task.CompletedTask;
    private long lookedAt;

    /// <summary>Null if the ledger is not in memory.</summary>
    public NoticeReading? Notices => campaign.LoadedLedger?.State.NoticesAt(clock.Now);

    /// <summary>As the ledger has them now or, if it is not in memory, as they were stored.</summary>
    public Outage[] Outages =>
        Notices is { } notices
            ?
            [
                .. from reading in notices.Channels
                where reading.Falls.HasFallen || reading.ProbeShare > 0
                select new Outage(
                    reading.Channel.Packed,
                    reading.Falls.HasFallen ? reading.Cohorts[reading.Falls.RunStart].First : 0,
                    reading.ProbeShare
                )
                {
                    IsConfirmed = reading.Falls.IsConfirmed,
                },
            ]
            : campaign.State.Outages;

    private SilentChannel[] Silent =>
        Notices is { } notices
            ? [.. notices.Channels.Select(SilenceOf).OfType<SilentChannel>()]
            : campaign.State.SilentChannels;

    /// <summary>Stores them in the background, if they have changed.</summary>
    public void SaveSoon()
    {
        if (!saving.IsCompleted || campaign.Current is not { } state || Math.Abs(clock.Now - lookedAt) < LookEvery)
            return;

        lookedAt = clock.Now;
        if (state.Outages.SequenceEqual(Outages) && state.SilentChannels.SequenceEqual(Silent))
            return;

        saving = campaign.ChangeAsync(() =>
            campaign.SaveAsync(campaign.State with { Outages = Outages, SilentChannels = Silent })
        );
        saving.Forget();
    }

    /// <summary>
    /// Sampling goes on until nearly every bid is heard again. The wait is rough, so that it seldom changes.
    /// </summary>
    private SilentChannel? SilenceOf(ChannelReading reading)
    {
        var before = Array.Find(campaign.State.SilentChannels, silent => silent.Channel == reading.Channel.Packed);
        if (reading.Channel.IsOfBills || !(reading.IsOftenSilent || (before is not null && !reading.HearsAll)))
            return null;

        var wait = reading.IsProven ? reading.Wait.Deadline : LocalDays.QuarterHour;
        var isNear = before is not null && wait < 4 * before.Wait && 4 * wait > before.Wait;
        return new(reading.Channel.Packed, reading.Rung, isNear ? before!.Wait : wait);
    }
}
