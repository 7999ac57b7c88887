namespace BidOrleans.Messages;

/// <summary>Fits the models of one campaign or market.</summary>
[Alias("bidorleans.trainer")]
internal interface ITrainerCalls
{
    /// <summary>Starts whatever fit is due, and returns at once.</summary>
    [Alias("wake")]
    Task WakeAsync();

    /// <summary>Returns when no fit is due.</summary>
    [Alias("catch-up"), ResponseTimeout("01:00:00")]
    Task CatchUpAsync();
}
