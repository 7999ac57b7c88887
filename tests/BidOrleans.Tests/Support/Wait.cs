namespace BidOrleans.Tests.Support;

internal static class Wait
{
    /// <summary>Polls until something holds. The limit only ends a test that would hang; it measures nothing.</summary>
    public static async Task<T> ForAsync<T>(Func<Task<T>> look, Func<T, bool> holds, int seconds = 180)
    {
        var giveUp = Environment.TickCount64 + (1000 * seconds);
        while (true)
        {
            var seen = await look();
            if (holds(seen))
                return seen;
            if (Environment.TickCount64 > giveUp)
                Assert.Fail($"Gave up waiting; last saw {seen}.");
            await Task.Delay(50);
        }
    }

    public static Task UntilAsync(Func<Task<bool>> holds, int seconds = 180) => ForAsync(holds, held => held, seconds);
}
