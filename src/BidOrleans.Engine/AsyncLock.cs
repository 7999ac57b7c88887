namespace BidOrleans.Engine;

/// <summary>Lets interleaved calls take turns across awaits, in order. It lives on its owner's scheduler.</summary>
internal sealed class AsyncLock
{
    private Task last = Task.CompletedTask;

    public async ValueTask<Turn> EnterAsync()
    {
        var before = last;
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        last = done.Task;
        await before;
        return new(done);
    }

    public readonly struct Turn(TaskCompletionSource done) : IDisposable
    {
        public void Dispose() => done.SetResult();
    }
}
