namespace BidOrleans.Engine.Training;

/// <summary>To a fit, a peer that cannot be reached is like a store that cannot: the fit is tried again.</summary>
internal static class PeerCall
{
    public static async Task<T> OrTryAgainAsync<T>(this Task<T> call)
    {
        try
        {
            return await call;
        }
        catch (Exception failure)
        {
            throw new StoreException(failure.Message, failure);
        }
    }
}
