namespace BidOrleans.Engine;

/// <summary>How a host keeps one <see cref="Trainer"/> going.</summary>
internal interface ITrainerHost
{
    /// <summary>Wakes the trainer after a wait, in place of any earlier request. With null it is not woken.</summary>
    void WakeIn(TimeSpan? wait);

    /// <summary>A reminder comes every <see cref="Trainer.ReminderPeriod"/>, and outlives the trainer's silo.</summary>
    Task SetReminderAsync(bool wanted);

    /// <summary>Keeps the trainer in memory for this long, although it gets no calls.</summary>
    void StayFor(TimeSpan time);
}
