namespace BidOrleans.Journal.Migrations;

/// <summary>
/// Opens the tickets of earlier releases that are still in flight. Those of format 5 are the same as today's.
/// </summary>
internal static class TicketMigration
{
    /// <summary>
    /// A decrypted ticket in today's layout, with its first byte; or null if no release wrote such a one.
    /// </summary>
    public static (byte Format, byte[] Body)? Upgrade(byte format, ReadOnlySpan<byte> body)
    {
        // Format 1 had no rules after the incarnation.
        if (format == 1)
            return (2, [.. body[..8], 0, .. body[8..]]);
        if (format != 0x82)
            return null;

        // A token of format 2 had its whole incarnation, and no floor after its rules.
        var incarnation = BitConverter.ToInt64(body);
        var low = incarnation == 0 ? 0 : Math.Max(1, (uint)incarnation & 0xFFFFFF);
        return (0x83, [.. BitConverter.GetBytes(low)[..3], body[8], 0, 0, .. body[9..]]);
    }

    public static async Task<IssuedBid> CompleteAsync(IssuedBid bid, string campaign, IStateStore states)
    {
        try
        {
            return Complete(bid, (await states.ReadAsync(campaign)).State);
        }
        catch (StoreException failure)
        {
            throw new BidOrleansException(Refusal.Unavailable, failure.Message);
        }
    }

    /// <summary>
    /// A bid of format 1 has no deadlines. They follow from its campaign's settings as they were then.
    /// </summary>
    public static IssuedBid Complete(in IssuedBid bid, CampaignState? campaign)
    {
        var times = campaign?.FormatOneTimes ?? (campaign?.Settings ?? new()).Times;
        var isTracked = times.LossAfterSeconds is not null;
        return bid with
        {
            Deadlines = Deadlines.For(bid.Time, times),
            IsSilenceTracked = isTracked,
            IsSampled = isTracked,
        };
    }
}
