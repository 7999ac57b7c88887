namespace BidOrleans.Messages;

/// <summary>
/// Holds in memory the auctions of a campaign's bids whose tokens have no room for them. What it loses
/// costs a lesson and never money, since the token holds all that is needed to count a win.
/// </summary>
[Alias("bidorleans.parking")]
internal interface IParkingCalls
{
    [Alias("park")]
    Task ParkAsync(Immutable<byte[]> records);

    /// <summary>Gives up the records of those of these bids that it has.</summary>
    [Alias("claim")]
    Task<Immutable<byte[][]>> ClaimAsync(Immutable<ulong[]> bids);
}
