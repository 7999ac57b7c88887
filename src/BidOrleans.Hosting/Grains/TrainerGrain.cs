using BidOrleans.Engine.Training;

namespace BidOrleans.Grains;

/// <summary>Gives one <see cref="Trainer"/> its place, its timer and its reminder.</summary>
[Reentrant, GrainType("bidorleans-trainer"), CollectionAgeLimit(Minutes = 5)]
internal sealed class TrainerGrain : Grain, ITrainerGrain, ITrainerHost, IRemindable, IDisposable
{
    public const string Reminder = "train";

    private readonly Trainer trainer;
    private IGrainTimer? timer;

    public TrainerGrain(SiloEngine engine, IGrainContext context) =>
        trainer = engine.NewTrainer(context.GrainId.Key.ToString(), this);

    public Task WakeAsync() => trainer.WakeAsync();

    public Task CatchUpAsync() => trainer.CatchUpAsync();

    public Task ReceiveReminder(string reminderName, TickStatus status) => trainer.RemindAsync();

    public void WakeIn(TimeSpan? wait)
    {
        timer?.Dispose();
        timer = wait is { } due
            ? this.RegisterGrainTimer(WakeAsync, new(due, Timeout.InfiniteTimeSpan) { Interleave = true })
            : null;
    }

    public async Task SetReminderAsync(bool wanted)
    {
        if (wanted)
            await this.RegisterOrUpdateReminder(Reminder, Trainer.ReminderPeriod, Trainer.ReminderPeriod);
        else if (await this.GetReminder(Reminder) is { } reminder)
            await this.UnregisterReminder(reminder);
    }

    public void StayFor(TimeSpan time) => DelayDeactivation(time);

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        trainer.Stop();
        return Task.CompletedTask;
    }

    public void Dispose() => trainer.Dispose();
}
