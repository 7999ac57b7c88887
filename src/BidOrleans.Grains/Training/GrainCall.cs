namespace BidOrleans.Grains.Training;

/// <summary>Waits for a grain on a fit's thread. A grain that cannot be reached is like a store that cannot: the fit is tried again.</summary>
internal static class GrainCall
{
    public static T Wait<T>(Task<T> call)
    {
        Wait((Task)call);
        return call.Result;
    }

    public static void Wait(Task call)
    {
        try
        {
            call.GetAwaiter().GetResult();
        }
        catch (Exception failure)
        {
            throw new StoreException(failure.Message, failure);
        }
    }
}
