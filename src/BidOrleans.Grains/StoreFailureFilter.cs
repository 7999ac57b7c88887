using Orleans.Storage;

namespace BidOrleans.Grains;

/// <summary>Turns a store's failure into the one exception that callers know, since they cannot load the stores' types.</summary>
internal static class StoreFailureFilter
{
    public static async Task InvokeAsync(IIncomingGrainCallContext context)
    {
        try
        {
            await context.Invoke();
        }
        catch (Exception failure)
            when (failure is StoreException or InvalidDataException or InconsistentStateException or OrleansException)
        {
            throw new BidOrleansException(
                Refusal.Unavailable,
                failure is OrleansException ? "The campaign's state could not be reached." : failure.Message
            );
        }
    }
}
