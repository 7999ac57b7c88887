namespace BidOrleans.Grains.Training;

/// <summary>
/// Asks its campaign what is due, has it fitted, and hands back the result, until nothing is. It holds no state. Its reminder
/// is registered for as long as there is work in sight, so it comes back after a crash, and an idle campaign costs nothing.
/// </summary>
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

    private readonly CancellationTokenSource stopping = new();
    private Task running = Task.CompletedTask;
    private IGrainTimer? timer;
    private bool wokenAgain;
    private bool? hasReminder;
    private long? lastFitAt;
    private string? market;

    private string Id => this.GetPrimaryKeyString();

    public Task WakeAsync()
    {
        wokenAgain = true;
        if (running.IsCompleted)
            (running = RunAsync()).Ignore();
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
        return WakeAsync();
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        stopping.CancelAsync();

    public void Dispose() => stopping.Dispose();

    private async Task RunAsync()
    {
        var (campaign, stop) = (GrainFactory.GetGrain<ICampaignGrain>(Id), stopping.Token);
        try
        {
            while (wokenAgain)
            {
                wokenAgain = false;
                var plan = await campaign.PlanAsync();
                market = plan.Market;
                await KeepReminderAsync(plan.HasWorkInSight);
                if (plan.Order is not { } order)
                {
                    WakeIn(plan.Wait);
                    continue;
                }

                wokenAgain = true;
                if (
                    !order.IsRepair
                    && lastFitAt is { } at
                    && TimeSpan.FromSeconds(settings.MinFitIntervalSeconds) - clock.GetElapsedTime(at)
                        is { Ticks: > 0 } rest
                )
                {
                    await Task.Delay(rest, clock, stop);
                    lastFitAt = null;
                    continue;
                }

                DelayDeactivation(TimeSpan.FromHours(1));
                var id = Id;
                await campaign.PublishAsync(await threads.RunAsync(() => runner.Run(id, order), stop));
                DelayDeactivation(TimeSpan.Zero);
                lastFitAt = clock.GetTimestamp();
            }
        }
        catch (Exception failure) when (!stop.IsCancellationRequested)
        {
            logger.Postponed("Training", Id, failure.Message);
            WakeIn(TimeSpan.FromSeconds(5));
            throw new BidOrleansException(Refusal.Unavailable, $"Training was interrupted: {failure.Message}");
        }
    }

    /// <summary>A wait longer than the reminder's period is left to the reminder.</summary>
    private void WakeIn(TimeSpan? wait)
    {
        timer?.Dispose();
        timer =
            wait < ReminderPeriod
                ? this.RegisterGrainTimer(
                    WakeAsync,
                    new(wait.Value + TimeSpan.FromMilliseconds(20), Timeout.InfiniteTimeSpan) { Interleave = true }
                )
                : null;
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
