using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;

namespace BidOrleans;

/// <summary>
/// Stops a host from starting on a port that is taken. Orleans would share its ports with another silo, so that clients
/// reached either one, and a taken HTTP port would show only once the silo had started and had to be torn down.
/// </summary>
internal sealed class PortCheck(string flag, params IPEndPoint[] endpoints) : IHostedLifecycleService
{
    public Task StartingAsync(CancellationToken cancellationToken)
    {
        var taken = Array.Find(endpoints, IsTaken);
        return taken is null
            ? Task.CompletedTask
            : throw new IOException($"The address {taken} is already in use. Choose another with {flag}.");
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Any other failure to bind is left for the real listener to report.</summary>
    private static bool IsTaken(IPEndPoint endpoint)
    {
        try
        {
            using var socket = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(endpoint);
            return false;
        }
        catch (SocketException failure)
        {
            return failure.SocketErrorCode == SocketError.AddressAlreadyInUse;
        }
    }
}
