using BidOrleans.Learning;
using BidOrleans.Messages;

namespace BidOrleans;

/// <summary>
/// Asks a cluster for bids, reports their outcomes and manages campaigns. Keep one, and share it between threads.
/// Bad input throws <see cref="InvalidInputException"/>, and a refusal throws <see cref="BidOrleansException"/>.
/// </summary>
/// <param name="grains">An Orleans client, or a silo's grain factory.</param>
public sealed class BidOrleansClient(IGrainFactory grains)
{
    /// <summary>The most auctions or outcomes in one call.</summary>
    internal const int MaxBatch = 10_000;

    private const int MaxUpdateAttempts = 32;

    private static readonly TimeSpan CallLimit = TimeSpan.FromSeconds(25);

    /// <summary>An auction that gets no bid, but shows whether its campaign is there.</summary>
    private static readonly BidRequest Worthless = new(0);

    /// <summary>How long a bid may take. A batch gets a further millisecond for each auction. Default 500 ms.</summary>
    public TimeSpan BidDeadline { get; init; } = TimeSpan.FromMilliseconds(500);

    /// <summary>How long a report of outcomes may take. Default 10 s.</summary>
    public TimeSpan ReportDeadline { get; init; } = TimeSpan.FromSeconds(10);

    internal IGrainFactory Grains => grains;

    internal bool CombinesCalls { get; init; } = true;

    // Orleans can make a grain's reference only once it is connected, which may be after this is constructed.
    internal BidChannel Bids =>
        field ?? LazyInitializer.EnsureInitialized(ref field, () => new(grains, BidDeadline, CombinesCalls));

    internal OutcomeChannel Outcomes =>
        field
        ?? LazyInitializer.EnsureInitialized(ref field, () =>
            new(grains.GetGrain<IIntakeGrain>(0), ReportDeadline, CombinesCalls)
        );

    private IEmptyGrain Empty => field ??= grains.GetGrain<IEmptyGrain>(0);

    /// <summary>What to bid. Past the deadline it throws, unless this client has seen that the campaign has a fallback factor.</summary>
    public Task<BidResult> BidAsync(string campaign, BidRequest auction, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(auction);
        return Bids.BidAsync(auction.ToMessage(campaign), BidDeadline, cancellation);
    }

    /// <summary>What to bid in each of up to 10,000 auctions, in one call.</summary>
    public Task<IReadOnlyList<BidResult>> BidManyAsync(
        string campaign,
        IReadOnlyList<BidRequest> auctions,
        CancellationToken cancellation = default
    ) => BidManyAsync(campaign, auctions, null, cancellation);

    /// <summary>Reports one outcome, and returns once it is durable. If it throws, send it again: it will count once.</summary>
    public Task<Receipt> ReportAsync(string campaign, Outcome outcome, CancellationToken cancellation = default) =>
        ReportManyAsync(campaign, [outcome], cancellation);

    /// <summary>Reports up to 10,000 outcomes, and returns once they are durable. If it throws, send them again: each will count once.</summary>
    public async Task<Receipt> ReportManyAsync(
        string campaign,
        IReadOnlyList<Outcome> outcomes,
        CancellationToken cancellation = default
    ) =>
        Receipt.Of(
            await Outcomes
                .ReportAsync(CampaignId.Check(campaign), ToMessages(outcomes), cancellation)
                .ConfigureAwait(false)
        );

    /// <summary>Creates a campaign or replaces its settings, and returns whether it was created.</summary>
    public async Task<bool> PutCampaignAsync(
        string campaign,
        CampaignSettings? settings = null,
        CancellationToken cancellation = default
    )
    {
        (settings ??= new()).Validate();
        var created = await CallAsync(campaign, grain => grain.ReplaceAsync(settings), cancellation)
            .ConfigureAwait(false);
        await PrimeAsync(campaign, cancellation).ConfigureAwait(false);
        return created;
    }

    /// <summary>
    /// Changes some of a campaign's settings and keeps the rest, as in <c>settings => settings with { Seed = 1 }</c>. If
    /// another caller changes them meanwhile, <paramref name="change"/> is called again with theirs.
    /// </summary>
    public async Task UpdateCampaignAsync(
        string campaign,
        Func<CampaignSettings, CampaignSettings> change,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(change);
        for (var attempt = 0; attempt < MaxUpdateAttempts; attempt++)
        {
            var before = await CallAsync(campaign, grain => grain.SettingsAsync(), cancellation).ConfigureAwait(false)
                ?? throw BidOrleansException.UnknownCampaign(campaign);
            var after = change(before);
            after.Validate();
            if (await CallAsync(campaign, grain => grain.SwapAsync(before, after), cancellation).ConfigureAwait(false))
            {
                await PrimeAsync(campaign, cancellation).ConfigureAwait(false);
                return;
            }
        }

        throw new BidOrleansException(
            Refusal.Overloaded,
            $"Other callers keep changing the settings of campaign '{campaign}'. Try again."
        );
    }

    /// <summary>Where a campaign stands.</summary>
    public async Task<CampaignStatus> GetCampaignAsync(string campaign, CancellationToken cancellation = default)
    {
        var status = await CallAsync(campaign, grain => grain.DescribeAsync(), cancellation).ConfigureAwait(false);
        Bids.Terms.Note(campaign, status is null ? null : CampaignTerms.Of(status.Settings, status.Paused));
        return status ?? throw BidOrleansException.UnknownCampaign(campaign);
    }

    /// <summary>A page of up to <paramref name="limit"/> campaigns, at most 500, in order of id.</summary>
    public Task<CampaignPage> ListCampaignsAsync(
        string? cursor = null,
        int limit = 100,
        CancellationToken cancellation = default
    )
    {
        CheckPageSize(limit);
        return CallAsync(() => grains.GetGrain<IArchiveGrain>(0).ListAsync(cursor, limit), cancellation);
    }

    /// <summary>Stops a campaign's bids. It still takes outcomes.</summary>
    public Task PauseCampaignAsync(string campaign, CancellationToken cancellation = default) =>
        ChangeAsync(campaign, grain => grain.PauseAsync(true), cancellation);

    /// <summary>Lets a paused campaign bid again.</summary>
    public Task ResumeCampaignAsync(string campaign, CancellationToken cancellation = default) =>
        ChangeAsync(campaign, grain => grain.PauseAsync(false), cancellation);

    /// <summary>Deletes a campaign, its outcomes and its models.</summary>
    public Task DeleteCampaignAsync(string campaign, CancellationToken cancellation = default) =>
        ChangeAsync(campaign, grain => grain.DeleteAsync(), cancellation);

    internal static OutcomeMessage[] ToMessages(IReadOnlyList<Outcome> outcomes)
    {
        CheckBatch(outcomes);
        var messages = new OutcomeMessage[outcomes.Count];
        for (var i = 0; i < messages.Length; i++)
        {
            if (outcomes[i] is not { Ticket: not null } outcome)
                throw new InvalidInputException($"[{i}].ticket", "is required");
            if (outcome.MinToWin is { } price && !Limits.IsPrice(price))
                Limits.CheckPrice($"[{i}].minToWin", price);
            if (outcome.Bid is { } placed && !Limits.IsPrice(placed))
                Limits.CheckPrice($"[{i}].bid", placed);
            messages[i] = new(
                outcome.Ticket,
                outcome.Won ? OutcomeKind.Win : OutcomeKind.Loss,
                outcome.MinToWin ?? double.NaN
            )
            {
                Bid = outcome.Bid,
            };
        }

        return messages;
    }

    internal static Task<T> CallAsync<T>(Func<Task<T>> call, CancellationToken cancellation) =>
        ClusterCalls.RetryAsync(call, CallLimit, cancellation);

    internal Task<T> CallAsync<T>(string campaign, Func<ICampaignGrain, Task<T>> call, CancellationToken cancellation)
    {
        CampaignId.Check(campaign);
        return CallAsync(() => call(grains.GetGrain<ICampaignGrain>(campaign)), cancellation);
    }

    internal async Task<IReadOnlyList<BidResult>> BidManyAsync(
        string campaign,
        IReadOnlyList<BidRequest> auctions,
        TimeSpan? deadline,
        CancellationToken cancellation
    )
    {
        CheckBatch(auctions);
        BidMessage[] messages = [.. auctions.DefaultIfEmpty(Worthless).Select(auction => auction.ToMessage(campaign))];
        var results = await Bids.BidManyAsync(
                messages,
                deadline ?? BidDeadline + TimeSpan.FromMilliseconds(auctions.Count),
                cancellation
            )
            .ConfigureAwait(false);
        return results[0].Reason == NoBid.UnknownCampaign
            ? throw BidOrleansException.UnknownCampaign(campaign)
            : results[..auctions.Count];
    }

    /// <summary>The same call as a bid, to a worker that does nothing.</summary>
    internal async Task<BidResult> BidEmptyAsync(BidMessage auction) =>
        BidResult.Of(auction, await Empty.BidAsync(auction).ConfigureAwait(false));

    internal static int CheckPageSize(int limit) =>
        limit is >= 1 and <= 500 ? limit : throw new InvalidInputException("limit", "must be from 1 to 500");

    internal static void CheckBatch<T>(IReadOnlyList<T> batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        if (batch.Count > MaxBatch)
            throw new InvalidInputException("batch", $"must hold at most {MaxBatch:N0} items, not {batch.Count:N0}");
    }

    internal async Task ChangeAsync(string campaign, Func<ICampaignGrain, Task> change, CancellationToken cancellation)
    {
        await CallAsync(
                campaign,
                async grain =>
                {
                    await change(grain).ConfigureAwait(false);
                    return true;
                },
                cancellation
            )
            .ConfigureAwait(false);
        Bids.Terms.Forget(campaign);
        await PrimeAsync(campaign, cancellation).ConfigureAwait(false);
    }

    /// <summary>Warms a silo's cache, and brings back the campaign's terms.</summary>
    private async Task PrimeAsync(string campaign, CancellationToken cancellation)
    {
        Task priming = Bids.BidManyAsync([Worthless.ToMessage(campaign)], TimeSpan.FromSeconds(2), cancellation);
        await priming.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
