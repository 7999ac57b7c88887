namespace BidOrleans.Grains.Training;

/// <summary>Asks its campaign what is due, has it fitted, and hands back the result, until nothing is due. It stores no state.</summary>
/// <remarks>
/// <para>It is always in one of four states.</para>
/// <list type="bullet">
/// <item>Idle: no fit is in sight. It has no timer and no reminder, so it costs nothing until its campaign wakes it.</item>
/// <item>Waiting: time alone will bring a fit. A timer wakes it, or its reminder does if the wait is long or its silo dies.</item>
/// <item>Resting: a fit is due, but the last one ended less than the least interval ago.</item>
/// <item>Fitting: a fit runs on one of the silo's fit threads, and is then published.</item>
/// </list>
/// <para>
/// The grain is reentrant, but only one loop runs at a time. A call that comes meanwhile only asks the loop for another
/// round. Two activations may fit at once during a split, and the campaign then publishes the first result alone.
/// </para>
/// </remarks>
[Reentrant, GrainType("bidorleans-trainer"), CollectionAgeLimit(Minutes = 5)]
internal sealed class TrainerGrain(
    FitThreads threads,
    FitRunner runner,
    SiloSettings settings,
    TimeProvider clock,
    ILogger<TrainerGrain> logger
) : Grain, ITrainerGrain, IRemindable, IDisposable
{
    public const string Reminder = "train";

    private static readonly TimeSpan ReminderPeriod = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestFit = TimeSpan.FromHours(1);

    /// <summary>A timer is set this much late, so that the fit is due when it fires.</summary>
    private static readonly TimeSpan TimerSlack = TimeSpan.FromMilliseconds(20);

    private readonly CancellationTokenSource stopping = new();
    private Task running = Task.CompletedTask;
    private IGrainTimer? timer;
    private bool wantsAnotherRound;

    /// <summary>Null while it is not known.</summary>
    private bool? hasReminder;
    private bool hasFittedSinceReminder;
    private long? lastFitAt;
    private string? market;

    private string Id => this.GetPrimaryKeyString();

    public Task WakeAsync()
    {
        wantsAnotherRound = true;
        if (running.IsCompleted)
        {
            running = RunAsync();
            running.Ignore();
        }

        return Task.CompletedTask;
    }

    public async Task CatchUpAsync()
    {
        await WakeAsync();
        await running;
        if (market is not null)
            await GrainFactory.GetGrain<ITrainerGrain>(MarketKey.Of(market)).CatchUpAsync();
    }

    public Task ReceiveReminder(string reminderName, TickStatus status)
    {
        hasReminder ??= true;
        hasFittedSinceReminder = false;
        return WakeAsync();
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        stopping.CancelAsync();

    public void Dispose() => stopping.Dispose();

    private async Task RunAsync()
    {
        var campaign = GrainFactory.GetGrain<ICampaignGrain>(Id);
        var stop = stopping.Token;
        try
        {
            while (wantsAnotherRound)
            {
                wantsAnotherRound = false;
                await RunRoundAsync(campaign, stop);
            }
        }
        catch (Exception failure) when (!stop.IsCancellationRequested)
        {
            logger.Postponed("Training", Id, failure.Message);
            WakeIn(RetryAfter);
            throw new BidOrleansException(Refusal.Unavailable, $"Training was interrupted: {failure.Message}");
        }
    }

    private async Task RunRoundAsync(ICampaignGrain campaign, CancellationToken stop)
    {
        var plan = await campaign.PlanAsync();
        market = plan.Market;

        // A market's young members hand over a few outcomes at a time, and would write the reminder twice for each.
        var isBusyMember = market is not null && hasFittedSinceReminder;
        await KeepReminderAsync(plan.HasWorkInSight || isBusyMember);
        if (plan.Order is not { } order)
        {
            WakeIn(plan.Wait);
            return;
        }

        wantsAnotherRound = true;
        var rest = order.IsRepair ? TimeSpan.Zero : RestLeft();
        if (rest > TimeSpan.Zero)
        {
            await Task.Delay(rest, clock, stop);
            lastFitAt = null;
            return;
        }

        await FitAsync(campaign, order, stop);
    }

    private TimeSpan RestLeft() =>
        lastFitAt is { } at
            ? TimeSpan.FromSeconds(settings.MinFitIntervalSeconds) - clock.GetElapsedTime(at)
            : TimeSpan.Zero;

    private async Task FitAsync(ICampaignGrain campaign, FitOrder order, CancellationToken stop)
    {
        var id = Id;
        DelayDeactivation(LongestFit);
        var report = await threads.RunAsync(() => runner.Run(id, order), stop);
        await campaign.PublishAsync(report);
        DelayDeactivation(TimeSpan.Zero);
        lastFitAt = clock.GetTimestamp();
        hasFittedSinceReminder = true;
    }

    /// <summary>A wait longer than the reminder's period is left to the reminder.</summary>
    private void WakeIn(TimeSpan? wait)
    {
        timer?.Dispose();
        timer = null;
        if (wait < ReminderPeriod)
        {
            timer = this.RegisterGrainTimer(
                WakeAsync,
                new(wait.Value + TimerSlack, Timeout.InfiniteTimeSpan) { Interleave = true }
            );
        }
    }

    private async Task KeepReminderAsync(bool wanted)
    {
        if (hasReminder == wanted)
            return;
        hasReminder = null;
        if (wanted)
            await this.RegisterOrUpdateReminder(Reminder, ReminderPeriod, ReminderPeriod);
        else if (await this.GetReminder(Reminder) is { } reminder)
            await this.UnregisterReminder(reminder);
        hasReminder = wanted;
    }
}
